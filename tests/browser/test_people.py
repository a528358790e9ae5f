import pytest

from tests.support.provider import running_provider
from tests.support.visitor import PASSWORD


@pytest.fixture
def provider():
    with running_provider() as provider:
        yield provider


@pytest.fixture
def settings(provider, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    return provider.settings


def test_someone_from_a_table_connects_their_university_account(world, provider, visit):
    world.person("librarian", "admin", password=PASSWORD)
    provider.knows("1001", "ada")
    admin = visit()
    admin.go("/sign-in?next=/admin/people/import")
    admin.fill("Username", "librarian")
    admin.fill("Password", PASSWORD)
    admin.press("Sign in")
    admin.choose_file("A CSV file", "class.csv", b"username,email\nada,ada@example.edu")
    admin.press("Show a preview")
    admin.press("Import these people")
    link = admin.page.locator(".link-to-copy").inner_text()

    # The provider is at localhost and we are at 127.0.0.1: two sites, as cookies see it.
    ada = visit(javascript=False)
    ada.page.route(
        lambda url: not url.startswith(("http://127.", provider.address)), lambda r: r.abort()
    )
    ada.go(link)
    ada.follow("Connect University account")
    ada.page.get_by_placeholder("sub").fill("1001")
    with ada.page.expect_navigation():
        ada.page.get_by_role("button", name="Authorize").click()
    assert "From now on you can sign in this way" in ada.reads()
    ada.go("/account")
    assert "University account Connected" in ada.reads()
