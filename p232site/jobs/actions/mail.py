"""Outgoing mail. It carries a link, never an amount or an attachment."""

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
from p232site.core.logs import Loggable
from p232site.jobs.actions import queue
from p232site.jobs.models import Mail
from p232site.jobs.rules import Step, reply_in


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


class Undeliverable(Refused, Loggable):
    """The address was refused for good. Retrying would only harm the sender's reputation."""


class RecipientBusy(Loggable):
    """One mailbox cannot take mail for now, which says nothing of the others."""


class NotSent(Loggable):
    """The fault is ours or the mail server's, so the message is tried again."""


def send_mail(mail_id: str) -> None:
    mail = Mail.objects.get(pk=mail_id)
    if not mail.sent_at:
        _send(mail)
        Mail.objects.filter(pk=mail.pk).update(sent_at=timezone.now())


def send_at_once(template: str, *, to: str, context: Mapping[str, object]) -> None:
    """Send a message without the queue, for news that the queue itself has gone wrong."""
    subject, body = _write(template, context)
    _send(Mail(recipient=to, subject=subject, body=body))


def _send(mail: Mail) -> None:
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
        if refusal := _refusal_in(error, mail.recipient):
            raise refusal from error
        raise


def _refusal_in(error: Exception, recipient: str) -> Loggable | None:
    if reply := reply_in(error):
        if reply.is_final:
            return Undeliverable(str(reply))
        if not reply.is_permanent:
            return (RecipientBusy if reply.step is Step.RECIPIENT else NotSent)(str(reply))
        return NotSent(f"{reply}. Check EMAIL_URL, P232_MAIL_FROM and the account's quota")
    # Anymail's errors are matched by name, since it may not be installed. It raises the second for
    # the sender's address too.
    kind = type(error).__name__
    if kind == "AnymailRecipientsRefused" or (
        kind == "AnymailInvalidAddress" and recipient in str(error)
    ):
        return Undeliverable("the mail provider refused the address")
    return None


def _write(template: str, context: Mapping[str, object]) -> tuple[str, str]:
    def render(name: str) -> str:
        plain_text = Context({**site(), **context}, autoescape=False)
        return Engine.get_default().get_template(f"mail/{name}.txt").render(plain_text).strip()

    subject, _, body = render(template).partition("\n")
    prefix = "[Rehearsal] " if settings.P232_REHEARSAL else ""
    return f"{prefix}{' '.join(subject.split())}"[:300], f"{body.strip()}\n\n{render('footer')}\n"
