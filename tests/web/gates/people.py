from tests.web.gates import ADMIN, EVERYONE, SIGNED_IN

ROUTES = (
    ("sign-in sign-out forgotten-password link", EVERYONE),
    ("register oidc oidc-return shibboleth", set()),  # off until a setting turns them on
    ("account connect tokens revoke-token", SIGNED_IN),
    ("people person-new person person-invite people-import people-export", ADMIN),
    ("person-disconnect", ADMIN),
)
PARTS = {"username": "stranger", "token": 999}
