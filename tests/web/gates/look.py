from etdworkflow.accounts.actor import OPERATOR
from etdworkflow.configuration.look import LookChoices, set_look
from tests.web.gates import ADMIN, EVERYONE

ROUTES = (("asset help", EVERYONE), ("look look-logo look-logo-remove", ADMIN))
PARTS = {"for asset": {"name": "theme.css"}}


def prepare(world):
    set_look(world.site, OPERATOR, LookChoices(help_text="Ask at the desk."))
