"""A plain-text mail to one person."""

import re
from dataclasses import dataclass
from datetime import datetime
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP, SMTPUTF8
from email.utils import format_datetime, make_msgid

from etdworkflow.core.addresses import email_address
from etdworkflow.core.settings import Settings
from etdworkflow.core.text import clean_text, shorten


class Undeliverable(Exception):
    """The address itself is wrong, so trying again cannot help."""


@dataclass(frozen=True)
class Letter:
    address: str
    name: str
    subject: str
    text: str
    sender_name: str = ""


def compose(settings: Settings, letter: Letter, now: datetime) -> EmailMessage:
    sender = _mailbox(
        letter.sender_name or settings.site_name,
        settings.mail_from or "theses@localhost.localdomain",
    )
    recipient = _mailbox(letter.name, letter.address)
    message = EmailMessage(SMTP if (sender.username + recipient.username).isascii() else SMTPUTF8)
    message["From"], message["To"] = sender, recipient
    message["Subject"] = _header_text(letter.subject)
    message["Date"] = format_datetime(now)
    message["Message-ID"] = make_msgid(domain=sender.domain)
    message["Auto-Submitted"] = "auto-generated"
    # Lines are not folded, so that a link can be copied whole from a file in the mail folder.
    text = clean_text(letter.text) + "\n"
    is_plain = text.isascii() and max(map(len, text.splitlines())) < 998
    encoding = "7bit" if is_plain else "quoted-printable" if settings.smtp_host else "8bit"
    message.set_content(text, cte=encoding)
    return message


def _mailbox(name: str, address: str) -> Address:
    try:
        local, _at, domain = email_address(address).rpartition("@")
        if "=?" in address:
            raise ValueError("an encoded word could stand for another address")
        domain = domain.encode("idna").decode()
    except ValueError:
        raise Undeliverable(f"“{shorten(address)}” is not a mail address") from None
    # Python loses the quotes of a name that it has to fold, and a comma then starts a new address.
    return Address(shorten(re.sub(r'[][()<>@,;:\\"]', " ", _header_text(name))), local, domain)


def _header_text(text: str) -> str:
    # Python decodes encoded words in what it is given, and one can hold a line break.
    return shorten(text, 200).replace("=?", "= ?")
