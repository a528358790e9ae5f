from tests.web.gates import ADMIN, EVERYONE, SIGNED_IN

ROUTES = (
    ("sign-in sign-out", EVERYONE),
    ("account tokens revoke-token", SIGNED_IN),
    ("people person-new person", ADMIN),
)
PARTS = {"username": "stranger", "token": 999}
