from tests.web.gates import EVERYONE

ROUTES = (("asset", EVERYONE),)
PARTS = {"for asset": {"name": "theme.css"}}
