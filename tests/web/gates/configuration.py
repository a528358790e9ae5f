from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.configuration.collections import Choices, change_collection
from etdworkflow.configuration.schema_editing import edit_schema
from etdworkflow.configuration.vocabularies import put_vocabulary
from etdworkflow.metadata.schema import Option
from tests.web.gates import ADMIN, SIGNED_IN, STAFF

ROUTES = (
    ("admin admin-retry admin-log elements licences", ADMIN),
    ("definitions definition definition-export definition-status definition-delete", ADMIN),
    ("proposals proposal proposal-discard proposal-preview schema-move", ADMIN),
    ("schema-new schema-edit schema-details field-new field field-move field-remove", ADMIN),
    ("collections collection-new collection collection-page", ADMIN),
    ("collection-template collection-people", ADMIN),
    ("vocabularies vocabulary vocabulary-import vocabulary-export", ADMIN),
    ("vocabulary-term vocabulary-name vocabulary-delete", ADMIN),
    ("deadline", STAFF),
    ("terms", SIGNED_IN),
)
PARTS = {
    "kind": "schema",
    "name": "etd",
    "version": 1,
    "status": "active",
    "slug": "theses",
    "page": "licensing",
    "field": "title",
    "audience": "submitter",
    "vocabulary": "places",
}


def prepare(world):
    put_vocabulary(world.site, OPERATOR, "places", (Option("Here", "Here"),))
    change_collection(world.site, OPERATOR, "theses", Choices(deadline="2099-01-01"))
    return {"key": edit_schema(world.site, OPERATOR, "etd")}
