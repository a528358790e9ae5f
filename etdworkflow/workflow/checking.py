"""The job that looks inside an uploaded PDF."""

from sqlalchemy import update

from etdworkflow.items.loading import load_files
from etdworkflow.items.tables import File
from etdworkflow.pdf.check import check_pdf
from etdworkflow.site import Site

CHECK_PDF = "check-pdf"


def check_uploaded_pdf(site: Site, item_id: str, file_id: str) -> None:
    with site.database.reading() as db:
        keys = [file.upload_key for file in load_files(db, item_id) if file.id == file_id]
    if not keys or keys[0] is None:  # replaced, removed or archived since
        return
    codes = check_pdf(site.uploads.path(keys[0]), site.settings.pdf_check_seconds)
    with site.database.writing() as db:
        unmoved = update(File).filter_by(id=file_id, upload_key=keys[0])
        db.execute(unmoved.values(findings=[{"code": code} for code in codes]))
