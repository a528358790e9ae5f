"""The workflow's actions in the words of buttons and messages."""

from etdworkflow.accounts.actor import Actor
from etdworkflow.core.i18n import N_, _
from etdworkflow.items.records import ItemRecord
from etdworkflow.statechart.chart import Action
from etdworkflow.workflow.machine import offered

_BUTTONS = {
    Action.SUBMIT: N_("Submit work"),
    Action.ACCEPT_LICENCE: N_("Accept the licence and submit"),
    Action.RECALL: N_("Recall to make changes"),
    Action.CLAIM: N_("Claim"),
    Action.RELEASE: N_("Release claim"),
    Action.RETURN: N_("Return for changes"),
    Action.REJECT: N_("Reject"),
    Action.APPROVE: N_("Approve"),
    Action.PUBLISH: N_("Publish"),
}


def buttons(actor: Actor, item: ItemRecord) -> dict[Action, str]:
    """A label for each action that the actor can try now."""
    words = _BUTTONS | ({Action.SUBMIT: N_("Submit thesis")} if item.schema.is_thesis else {})
    return {action: step.label or _(words[action]) for action, step in offered(actor, item).items()}
