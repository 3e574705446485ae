"""Outgoing mail. It carries a link, never an amount or an attachment."""

import smtplib
from collections.abc import Iterable, Mapping
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.template import Context, Engine
from django.utils import timezone

from p232site.accounts.models import User
from p232site.core.changes import change
from p232site.core.context import site
from p232site.core.errors import Refused
from p232site.jobs.actions import queue
from p232site.jobs.models import Mail

_PERMANENT = 500


@change
def queue_mail(
    template: str, *, to: Iterable[User | str], key: str, context: Mapping[str, object]
) -> None:
    """Queue the message in `templates/mail/<template>.txt` for each recipient.

    The template's first line is the subject. Nobody gets two messages with the same `key`.
    """
    addresses = {person if isinstance(person, str) else person.email for person in to}
    addresses -= set(Mail.objects.filter(key=key).values_list("recipient", flat=True))
    if not addresses:
        return
    subject, body = _write(template, context)
    for address in sorted(addresses):
        mail = Mail.objects.create(
            key=key, recipient=address, subject=subject, body=body, created_at=timezone.now()
        )
        queue.enqueue(send_mail, mail.pk)


class Undeliverable(Refused):
    """The mail was refused for good. Retrying would only harm the sender's reputation."""


def _is_final(error: Exception) -> bool:
    match error:
        case smtplib.SMTPRecipientsRefused():
            return all(code >= _PERMANENT for code, _ in error.recipients.values())
        case smtplib.SMTPDataError():
            return error.smtp_code >= _PERMANENT
    # Anymail's errors are matched by name, since it may not be installed.
    return type(error).__name__ in ("AnymailRecipientsRefused", "AnymailInvalidAddress")


def send_mail(mail_id: str) -> None:
    mail = Mail.objects.get(pk=mail_id)
    if mail.sent_at:
        return
    # A crash just after sending repeats the message; a fixed ID lets the receiver drop the copy.
    message_id = f"<{mail.pk}@{urlsplit(settings.P232_BASE_URL).hostname}>"
    # Some providers replace the Message-ID, so a second header carries it too.
    headers = {
        "Message-ID": message_id,
        "X-P232-Message": message_id,
        "Auto-Submitted": "auto-generated",
    }
    try:
        EmailMessage(mail.subject, mail.body, to=[mail.recipient], headers=headers).send()
    except Exception as error:
        if _is_final(error):
            raise Undeliverable("The mail server refused it for good.") from error
        raise
    Mail.objects.filter(pk=mail.pk).update(sent_at=timezone.now())


def _write(template: str, context: Mapping[str, object]) -> tuple[str, str]:
    def render(name: str) -> str:
        plain_text = Context({**site(), **context}, autoescape=False)
        return Engine.get_default().get_template(f"mail/{name}.txt").render(plain_text).strip()

    subject, _, body = render(template).partition("\n")
    prefix = "[Rehearsal] " if settings.P232_REHEARSAL else ""
    return f"{prefix}{' '.join(subject.split())}"[:300], f"{body.strip()}\n\n{render('footer')}\n"
