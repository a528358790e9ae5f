from tests.web.gates import ADMIN

ROUTES = (
    ("admin admin-retry admin-log definitions definition definition-export", ADMIN),
    ("collections collection-new collection collection-template", ADMIN),
)
PARTS = {"kind": "schema", "name": "etd", "version": 1, "slug": "theses"}
