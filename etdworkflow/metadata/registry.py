"""The schemas that a site has imported."""

from etdworkflow.core.i18n import N_
from etdworkflow.core.versions import Registry, VersionRow
from etdworkflow.metadata.schema import Schema
from etdworkflow.metadata.schema_xml import read_schema


class SchemaVersion(VersionRow):
    __tablename__ = "schema_version"


def schema_registry() -> Registry[Schema]:
    return Registry(SchemaVersion, read_schema, N_("There is no schema “%(id)s”."))
