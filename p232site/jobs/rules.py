"""Whose fault it is when a mail server refuses a message (RFC 3463)."""

import re
import smtplib
from enum import Enum, auto
from typing import NamedTuple

# 5.1.7 and 5.1.8 are about the sender's address, and Postfix gives 5.1.0 for either address.
_NO_SUCH_MAILBOX = {"5.1.1", "5.1.2", "5.1.3", "5.1.4", "5.1.6", "5.1.10", "5.2.1"}
# These count only in answer to the recipient. After the text, Exchange uses them of the sender.
_MAILBOX_TAKES_NOTHING = {"5.2.0", "5.2.2", "5.2.3", "5.2.4"}
# A server with no enhanced codes answers 550 to everything, so only its words tell them apart.
_UNKNOWN_USER = re.compile(
    r"(no such|unknown) (user|mailbox|recipient)|(user|mailbox|recipient) unknown|unrouteable",
    re.IGNORECASE,
)
# Many servers hold back their refusal of a sender until they are given a recipient.
_OF_SENDER = re.compile(r"\bsender (address|verif)", re.IGNORECASE)
_STATUS = re.compile(r"#?([45]\.\d{1,3}\.\d{1,3})\b")
_PERMANENT = 500


class Step(Enum):
    """What the server was answering."""

    SENDER = auto()  # or anything earlier, such as signing in
    RECIPIENT = auto()
    TEXT = auto()


class Reply(NamedTuple):
    """A mail server's refusal. Its words may quote an address, so only its codes are shown."""

    code: int
    words: str
    step: Step

    def __str__(self) -> str:
        return f"the mail server answered {self.code} {self.status}".strip()

    @property
    def status(self) -> str:
        """The enhanced status code, such as 5.1.1, if the server gave one."""
        found = _STATUS.match(self.words)
        return found[1] if found else ""

    @property
    def is_permanent(self) -> bool:
        return self.code >= _PERMANENT

    @property
    def is_final(self) -> bool:
        """Whether the address or its mailbox is at fault, so that trying again cannot help."""
        if not self.is_permanent or self.step is Step.SENDER or _OF_SENDER.search(self.words):
            return False
        if self.step is Step.TEXT:
            return self.status in _NO_SUCH_MAILBOX
        if self.status:
            return self.status in _NO_SUCH_MAILBOX | _MAILBOX_TAKES_NOTHING
        return bool(_UNKNOWN_USER.search(self.words))


def reply_in(error: BaseException) -> Reply | None:
    """Return the server's reply, if this error is a refusal by an SMTP server."""
    match error:
        case smtplib.SMTPRecipientsRefused():
            code, words = next(iter(error.recipients.values()))
            return Reply(code, _text(words), Step.RECIPIENT)
        case smtplib.SMTPResponseException():
            step = Step.TEXT if isinstance(error, smtplib.SMTPDataError) else Step.SENDER
            return Reply(error.smtp_code, _text(error.smtp_error), step)
    return None


def _text(words: bytes | str) -> str:
    return words.decode(errors="replace") if isinstance(words, bytes) else words
