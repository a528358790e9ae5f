import json

import pytest
from click.testing import CliRunner
from webtest import Upload

from etdworkflow.accounts import users
from etdworkflow.accounts.actor import OPERATOR, Grant
from etdworkflow.cli import main
from tests.support.clients import form_with, summary_of, text_of
from tests.support.forms import send
from tests.support.mailbox import new_mail
from tests.support.server import write_ini

TABLE = """Class of 2026;;;;;;
Username;E-mail;First name;Surname;Roles;Disabled;Invite
zoe;zoe@example.edu;Zoé;Müller;"Reviewer:theses; submitter:theses";FALSE;
;bo@example.edu;Bo;Li;;;No
;STUDENT@example.edu;;;;Yes;
"""


@pytest.fixture
def browser(world, clients):
    return clients.browser(world.admin)


def upload(browser, data, status=200):
    return send(browser.get("/admin/people/import"), status, file=Upload("people.csv", data))


def everyone(world):
    return {user.username: user for user in users.list_users(world.site, OPERATOR).entries}


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_a_table_is_previewed_and_then_imported(world, browser, encoding):
    world.person("student", "reviewer:theses")
    preview = upload(browser, TABLE.encode(encoding))
    assert "New: 2. To change: 1. Unchanged: 0." in text_of(preview)
    assert set(everyone(world)) == {"admin", "student"}
    done = form_with(preview, "_table").submit()
    people = everyone(world)
    assert (people["zoe"].name, len(people["zoe"].grants)) == ("Zoé Müller", 2)
    assert people["bo@example.edu"].name == "Bo Li"
    assert people["student"].disabled
    assert people["student"].grants == (Grant("reviewer", "theses"),)
    assert len(done.html.select(".link-to-copy")) == 1
    assert [message["To"] for message in new_mail(world)] == ["Zoé Müller <zoe@example.edu>"]
    assert "Unchanged: 3" in text_of(upload(browser, TABLE.encode(encoding)))
    assert "Unchanged: 4" in text_of(upload(browser, browser.get("/admin/people/export").body))


def test_every_problem_has_its_line_and_nothing_changes(world, browser):
    rows = {
        "good,good@example.edu,,,": None,
        "a b,ab@example.edu,,,": "A username has",
        "c,nonsense,,,": "“nonsense”: Write an email address",
        "d,d@example.edu,reviewer:thesis,,": "Did you mean “theses”?",
        "e,e@example.edu,,,maybe": "write yes or no",
        "GOOD,other@example.edu,,,": "also on line 2",
        "f,good@example.edu,,,": "also on line 2",
        "g,,,,": "needs an email address",
        "student,someone@example.edu,admin,,": "has another address",
        "h,student@example.edu,,,": "belongs to “student”",
        "admin,,,admin,": "your own access",
        "2.02E+11,i@example.edu,,,": "has rounded",
        ",,admin,,": "Give a username",
    }
    world.person("student")
    table = "\n".join(["username,email,roles,remove roles,disabled", *rows]).encode()
    found = summary_of(upload(browser, table, 422))
    for line, ((_link, said), words) in enumerate(zip(found, [*rows.values()][1:], strict=True), 3):
        assert said.startswith(f"Line {line}: ")
        assert words in said
    assert set(everyone(world)) == {"admin", "student"}


def test_a_preview_that_was_overtaken_is_shown_again(world, browser):
    preview = upload(browser, b"username,email,roles\nada,ada@example.edu,admin")
    world.person("ada")
    again = form_with(preview, "_table").submit(status=409)
    assert everyone(world)["ada"].grants == ()
    form_with(again, "_table").submit(status=303)
    assert everyone(world)["ada"].grants == (Grant("admin"),)


def test_a_file_that_is_no_table_of_people_is_refused(browser):
    for data, status, words in (
        (b"", 422, "The file is empty"),
        (b"who\n", 422, "needs a header row"),
        (b"email\n", 422, "nobody under it"),
        (b"PK\x03\x04", 422, "workbook"),
        (b"email\n" + b"a@example.edu\n" * 5001, 422, "up to 5000"),
        (b" " * (2 * 1024**2 + 1), 413, "limit of 2 MB"),
    ):
        assert words in text_of(upload(browser, data, status))


def test_commands_import_invite_and_export(world, tmp_path):
    def call(*words, **settings):
        ini = write_ini(world.site, **settings)
        return CliRunner().invoke(main, ["--config", str(ini), "user", *words])

    (table := tmp_path / "people.csv").write_text("username,email\nada,ada@example.edu")
    (entry,) = json.loads(call("import", str(table), "--dry-run", "--json").stdout)["users"]
    assert entry["status"] == "new"
    refused = call("import", str(table), "--invite")
    assert (refused.exit_code, "base_url" in refused.stderr, everyone(world)) == (1, True, {})
    assert call("import", str(table)).exit_code == 0
    link = call("invite", "ada", base_url="https://theses.example.edu").stdout
    assert link.startswith("https://theses.example.edu/sign-in/link?key=")
    assert "ada,ada@example.edu,ada,,no" in call("export").stdout
