import ssl
from contextlib import contextmanager
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from hypothesis import example, given
from hypothesis import strategies as st

from etdworkflow.accounts import recovery
from etdworkflow.accounts.admin_log import list_changes
from etdworkflow.accounts.invitations import invite
from etdworkflow.core.settings import make_settings
from etdworkflow.mail.delivery import MailServerUnavailable, deliver
from etdworkflow.mail.letter import Letter, Undeliverable, compose
from etdworkflow.mail.outbox import queue_letter
from tests.conftest import NOW
from tests.support.mailbox import link_in, new_mail
from tests.support.network import certificate, free_port

LETTER = Letter("zoe@example.edu", "Zoë Ng", "Thèse reçue", "Première ligne\n.\nFrom here")
BASE = "https://theses.example.edu"


class Inbox:
    def __init__(self, reply):
        self.reply, self.envelopes, self.logins = reply, [], []

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.reply

    async def handle_DATA(self, server, session, envelope):
        self.envelopes.append(envelope)
        return "250 OK"

    def authenticate(self, server, session, envelope, mechanism, login):
        self.logins.append(login.login)
        return AuthResult(success=login.password == b"secret", handled=False)

    def messages(self):
        return [message_from_bytes(e.content, policy=policy.default) for e in self.envelopes]


@contextmanager
def mail_server(settings, reply="250 OK", **options):
    inbox = Inbox(reply)
    server = Controller(
        inbox,
        "127.0.0.1",
        int(settings["smtp_port"]),
        ready_timeout=30,
        server_hostname="localhost",
        authenticator=inbox.authenticate,
        **options,
    )
    server.start()
    try:
        yield inbox
    finally:
        server.stop()


@pytest.fixture
def settings():
    server = {"smtp_host": "127.0.0.1", "smtp_port": str(free_port()), "smtp_security": "none"}
    return server | {"mail_from": "theses@example.edu"}


def queue(site, letter=LETTER):
    with site.database.writing() as db:
        queue_letter(site.jobs, db, letter)


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_mail_and_login_go_only_to_a_server_with_a_trusted_certificate(
    settings, tmp_path, security
):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(*certificate(tmp_path))
    implicit = {"ssl_context": context, "auth_require_tls": False}
    options = implicit if security == "tls" else {"tls_context": context}
    settings |= {"smtp_security": security, "smtp_username": "site", "smtp_password": "secret"}
    trusting = settings | {"smtp_ca_file": "cert.pem"}
    with mail_server(settings, **options) as inbox:
        with pytest.raises(MailServerUnavailable, match="CERTIFICATE_VERIFY_FAILED"):
            deliver(make_settings(tmp_path, settings), LETTER, NOW)
        assert inbox.logins == []
        with pytest.raises(MailServerUnavailable, match="535"):
            deliver(make_settings(tmp_path, trusting | {"smtp_password": "wrong"}), LETTER, NOW)
        deliver(make_settings(tmp_path, trusting), LETTER, NOW)
    (message,) = inbox.messages()
    assert (message["To"], message["Subject"]) == ("Zoë Ng <zoe@example.edu>", LETTER.subject)
    assert message.get_content().splitlines() == LETTER.text.splitlines()


def test_an_address_outside_ascii_needs_a_server_that_takes_it(settings, tmp_path):
    chosen, letter = make_settings(tmp_path, settings), Letter("zoë@bücher.example", "", "A", "B")
    with mail_server(settings) as inbox:
        deliver(chosen, letter, NOW)
    assert inbox.envelopes[0].rcpt_tos == ["zoë@xn--bcher-kva.example"]
    with mail_server(settings, enable_SMTPUTF8=False), pytest.raises(Undeliverable):
        deliver(chosen, letter, NOW)


def test_a_server_without_starttls_gets_nothing(settings, tmp_path):
    with mail_server(settings) as inbox, pytest.raises(MailServerUnavailable, match="STARTTLS"):
        deliver(make_settings(tmp_path, settings | {"smtp_security": "starttls"}), LETTER, NOW)
    assert inbox.envelopes == []


def test_a_link_outlasts_a_server_that_is_down_and_is_never_logged(world, settings, caplog):
    recovery.ask_for_link(world.site, world.student.username, BASE, "")
    queue(world.site)
    assert world.run_jobs() == (0, 2)
    waiting = world.site.jobs.failing()
    assert "did not take the mail" in waiting[0].error
    world.clock.advance(days=3)
    with mail_server(settings) as inbox:
        assert world.run_jobs() == (2, 0)
    key = link_in(inbox.messages()[0]).partition("key=")[2]
    assert recovery.read_link(world.site, key).username == "student"
    assert "send-link" in caplog.text
    assert not any(word in caplog.text + repr(waiting[0]) for word in ("key=", "Première"))


@pytest.mark.parametrize("reply", ["450 4.2.0 Greylisted", "554 5.7.1 Relay access denied"])
def test_a_refusal_that_may_pass_keeps_the_mail(world, settings, reply):
    queue(world.site)
    with mail_server(settings, reply):
        assert world.run_jobs() == (0, 1)


def test_an_invitation_to_no_such_mailbox_is_given_up_and_shown_to_admins(world, settings):
    invite(world.site, world.admin, world.student.username, BASE)
    with mail_server(settings, "550 5.1.1 No such user"):
        assert world.run_jobs() == (1, 0)
    assert "not delivered: 5.1.1" in list_changes(world.site, world.admin).entries[0].text


@pytest.mark.parametrize("settings", [{}])
def test_without_a_server_only_committed_mail_goes_into_a_private_folder(world):
    with pytest.raises(LookupError), world.site.database.writing() as db:
        queue_letter(world.site.jobs, db, LETTER)
        raise LookupError
    queue(world.site)
    world.run_jobs()
    (path,) = world.site.settings.mail_folder.iterdir()
    assert path.stat().st_mode & 0o077 == 0
    assert [message["Subject"] for message in new_mail(world)] == [LETTER.subject]


@given(text=st.text(' \r\n\x00\x85\u2028,;:<>@"\\()=?é论aq.'))
@example(text="x\r\nBcc: other@example.org")
@example(text="=?utf-8?q?x=0D=0ABcc:_other@example.org?=")
@example(text="é" * 40 + ", other@example.org, " + "long " * 30)
def test_what_people_type_adds_no_header_and_no_recipient(tmp_path, text):
    settings = make_settings(tmp_path, {})
    plain = compose(settings, LETTER, NOW)
    sent = compose(settings, Letter(LETTER.address, text, text, text), NOW).as_bytes()
    message = message_from_bytes(sent, policy=policy.default)
    assert message.keys() == plain.keys()
    assert [each.addr_spec for each in message["To"].addresses] == [LETTER.address]
