"""The workflows that a site has imported."""

from etdworkflow.core.i18n import N_
from etdworkflow.core.versions import Registry, VersionRow
from etdworkflow.statechart.chart import Statechart
from etdworkflow.statechart.chart_xml import read_workflow


class WorkflowVersion(VersionRow):
    __tablename__ = "workflow_version"


def workflow_registry() -> Registry[Statechart]:
    return Registry(WorkflowVersion, read_workflow, N_("There is no workflow “%(id)s”."))
