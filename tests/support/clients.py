"""A browser and an API client, for an application in this process."""

from http.cookiejar import Cookie

from jinja2 import BytecodeCache
from webtest import TestApp

from etdworkflow.accounts.sessions import start_session
from etdworkflow.accounts.tokens import create_token
from etdworkflow.app.wsgi import make_app
from etdworkflow.web.request import SESSION_COOKIE


class _CompiledTemplates(BytecodeCache):
    """Each test has its own application; they share the work of compiling templates."""

    def __init__(self):
        self.compiled = {}

    def load_bytecode(self, bucket):
        if bucket.key in self.compiled:
            bucket.bytecode_from_string(self.compiled[bucket.key])

    def dump_bytecode(self, bucket):
        self.compiled[bucket.key] = bucket.bytecode_to_string()


_TEMPLATES = _CompiledTemplates()


class Clients:
    def __init__(self, site):
        self.site = site
        self.app = make_app(site)
        self.app.registry["templates"].bytecode_cache = _TEMPLATES

    def browser(self, actor=None):
        client = TestApp(self.app)
        if actor:
            client.cookiejar.set_cookie(_cookie(start_session(self.site, actor.id)))
        return client

    def api(self, actor):
        token = create_token(self.site, actor)
        return TestApp(self.app, extra_environ={"HTTP_AUTHORIZATION": f"Bearer {token}"})


def _cookie(secret):
    return Cookie(
        0, SESSION_COOKIE, secret, None, False, "localhost.local", False, False,
        "/", True, False, None, True, None, None, {},
    )  # fmt: skip


def form_with(page, name):
    """The page's form that has a control of this name."""
    return next(form for form in page.forms.values() if name in form.fields)


def fill(form, /, **values):
    for name, value in values.items():
        form[name] = value
    return form


def csrf_token(browser):
    return browser.get("/sign-in").html.find("input", {"name": "csrf_token"})["value"]


def text_of(page):
    return " ".join(page.html.find("main").get_text(" ").split())


def summary_of(page):
    """The error summary's lines, each with its link."""
    lines = page.html.select(".error-summary li")
    return [(line.a["href"] if line.a else "", line.get_text(strip=True)) for line in lines]
