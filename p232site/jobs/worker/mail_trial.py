"""Testing that mail can be sent, without sending any."""

import smtplib
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import get_connection
from django.core.mail.backends import filebased, smtp

from p232site.core.logs import describe
from p232site.jobs.rules import reply_in

_ACCEPTED = (250, 251)
# A server may take mail for its own domain and no other. This domain is reserved for examples.
_OUTSIDER = "claimant@example.com"


def fault_in_mail() -> str | None:
    try:
        with get_connection() as backend:
            if isinstance(backend, filebased.EmailBackend):
                return "EMAIL_URL names no mail server, so no invitation or reminder would arrive."
            if isinstance(backend, smtp.EmailBackend) and backend.connection:
                _offer_envelope(backend.connection)
    except Exception as error:
        reply = reply_in(error)
        if reply and reply.is_final:
            return None  # it would take mail, though not for that address
        return (
            f"Mail cannot be sent ({reply or describe(error)}). Check EMAIL_URL and P232_MAIL_FROM."
        )
    return None


def _offer_envelope(server: smtplib.SMTP) -> None:
    """Name a sender and recipients. A server that will not relay says so only to an outsider."""
    sender = parseaddr(settings.DEFAULT_FROM_EMAIL)[1]
    recipient = settings.P232_OPERATOR_EMAIL or sender
    server.ehlo_or_helo_if_needed()
    code, words = server.mail(sender)
    if code not in _ACCEPTED:
        raise smtplib.SMTPSenderRefused(code, words, sender)
    code, words = server.rcpt(_OUTSIDER)
    if code not in _ACCEPTED and b"relay" in words.lower():
        raise smtplib.SMTPRecipientsRefused({_OUTSIDER: (code, words)})
    code, words = server.rcpt(recipient)
    if code not in _ACCEPTED:
        raise smtplib.SMTPRecipientsRefused({recipient: (code, words)})
