"""A reviewer's edits from a page that may have been open for a long time."""

from collections.abc import Mapping

from etdworkflow.access.permissions import Permission
from etdworkflow.accounts.actor import Actor
from etdworkflow.metadata.schema import Audience
from etdworkflow.site import Site
from etdworkflow.statechart.chart import Action
from etdworkflow.workflow.actions import require_same_submission, take
from etdworkflow.workflow.change import changing
from etdworkflow.workflow.drafts import edit
from etdworkflow.workflow.machine import offered


def save_review(
    site: Site,
    actor: Actor,
    item_id: str,
    entered: Mapping[str, object],
    *,
    submission_seen: int | None,
) -> None:
    """Changing an item claims it, so that a second reviewer's page cannot undo the change."""
    with changing(site, actor, item_id, Permission.EDIT_AS_STAFF) as change:
        require_same_submission(change, submission_seen)
        has_changed = bool(edit(change, entered, Audience.STAFF).changed)
        if has_changed and Action.CLAIM in offered(actor, change.item):
            take(change, Action.CLAIM)
