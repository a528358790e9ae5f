"""A configuration file from an upload form."""

from etdworkflow.core.errors import InvalidInput, TooLarge, Unreadable
from etdworkflow.core.i18n import _
from etdworkflow.web.body import gather
from etdworkflow.web.request import Request

FILE_REFUSALS = (InvalidInput, TooLarge, Unreadable)


def uploaded_file(request: Request) -> tuple[str, bytes] | None:
    """Its name and its bytes."""
    part = next(request.form.files(), None)
    return (part.name, gather(part.chunks, request.site.settings.max_xml_size)) if part else None


def required_file(request: Request) -> tuple[str, bytes]:
    if file := uploaded_file(request):
        return file
    raise InvalidInput.at("file", _("Choose a file first."))
