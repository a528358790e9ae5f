"""Sending a page's forms."""

from tests.support.clients import form_with


def send(page, status=303, **values):
    """The form that has the last of these controls."""
    form = form_with(page, list(values)[-1])
    for name, value in values.items():
        form[name] = value
    return form.submit(status=status)


def sign_in(browser, username, password, status=303):
    return send(browser.get("/sign-in"), status, username=username, password=password)


def whoami(browser):
    """The username that this browser is signed in with, if any."""
    page = browser.get("/account")
    return (
        page.html.select_one(".lead").text.rpartition("(")[2][:-1]
        if page.status_int == 200
        else None
    )
