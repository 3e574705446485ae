"""Against a real SMTP server on loopback."""

from datetime import timedelta

import pytest
from django.utils import timezone

from committee.retention.actions.sweep import sweep
from p232site.jobs.apps import check_mail
from p232site.jobs.models import Job, Mail
from p232site.jobs.worker import runner
from tests.support.jobs import owe_mail
from tests.support.servers import free_port

pytestmark = pytest.mark.django_db


def attempt(job):
    runner.run(runner.take_next_job(timezone.now() + timedelta(minutes=1)))
    job.refresh_from_db()
    return job


def refuse(server, step, reply):
    server.reply_to_sender = reply if step == "sender" else None
    server.unwanted = {"pat@example.org": reply} if step == "recipient" else {}
    server.reply_to_text = reply if step == "text" else None


@pytest.mark.parametrize(
    ("step", "reply", "codes"),
    [
        ("recipient", "550 5.1.1 <pat@example.org>: User unknown", "550 5.1.1"),
        ("recipient", "556 5.1.10 Domain takes no mail", "556 5.1.10"),
        ("recipient", "550 5.2.1 Mailbox disabled", "550 5.2.1"),
        ("recipient", "552 5.2.2 Mailbox full", "552 5.2.2"),
        ("recipient", "550 No such user", "550"),
        ("text", "550 5.1.1 No such mailbox", "550 5.1.1"),
    ],
)
def test_a_fault_in_the_address_or_mailbox_is_final(mail_server, step, reply, codes):
    refuse(mail_server, step, reply)
    job = attempt(owe_mail())
    assert Job.objects.refused_mail().get() == job
    assert job.last_error == f"Undeliverable: the mail server answered {codes}"


@pytest.mark.parametrize(
    ("step", "reply", "codes"),
    [
        ("recipient", "554 5.7.1 <pat@example.org>: Relay access denied", "554 5.7.1"),
        ("recipient", "550 relay not permitted", "550"),
        ("recipient", "530 5.7.0 Authentication required", "530 5.7.0"),
        ("recipient", "553 5.1.8 Domain not found", "553 5.1.8"),
        ("recipient", "550 5.1.1 Sender address rejected: User unknown", "550 5.1.1"),
        ("recipient", "452 4.2.2 Mailbox full", "452 4.2.2"),
        ("sender", "530 5.7.0 Authentication required", "530 5.7.0"),
        ("sender", "550 5.1.1 Who are you?", "550 5.1.1"),
        ("text", "550 5.4.5 Daily user sending quota exceeded", "550 5.4.5"),
        ("text", "554 5.2.0 Submission quota exceeded", "554 5.2.0"),
    ],
)
def test_any_other_is_recorded_and_the_mail_goes_once_it_is_mended(mail_server, step, reply, codes):
    refuse(mail_server, step, reply)
    job = attempt(owe_mail())
    assert job.state == "waiting"
    assert f"the mail server answered {codes}" in job.last_error
    assert "pat@" not in job.last_error
    refuse(mail_server, None, None)
    assert (attempt(job).state, len(mail_server.messages)) == ("done", 1)


def test_refused_mail_is_removed_after_30_days_and_mail_still_owed_is_kept(mail_server):
    refuse(mail_server, "recipient", "550 5.1.1 User unknown")
    attempt(owe_mail())
    Job.objects.filter(pk=owe_mail("held@example.org").pk).update(state="failed", last_error="Down")
    sweep(timezone.now() + timedelta(days=29))
    assert Mail.objects.count() == 2
    sweep(timezone.now() + timedelta(days=31))
    assert Mail.objects.get().recipient == "held@example.org"


def test_the_deployment_check_fails_a_site_that_cannot_send_mail(mail_server, settings, tmp_path):
    def faults():
        return " ".join(error.msg for error in check_mail())

    settings.P232_OPERATOR_EMAIL = "pat@example.org"
    assert (faults(), mail_server.messages) == ("", [])
    refuse(mail_server, "recipient", "554 5.7.1 Relay access denied")
    assert "answered 554 5.7.1" in faults()
    mail_server.unwanted = {"claimant@example.com": "454 4.7.1 Relay access denied"}
    assert "answered 454 4.7.1" in faults()
    mail_server.unwanted = {"claimant@example.com": "450 4.1.2 Domain not found"}
    assert faults() == ""
    refuse(mail_server, "sender", "530 5.7.0 Authentication required")
    assert "answered 530 5.7.0" in faults()
    settings.EMAIL_PORT = free_port()
    assert "Connection refused" in faults()
    settings.EMAIL_BACKEND = "anymail.backends.postmark.EmailBackend"
    assert "AnymailConfigurationError" in faults()
    settings.EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    settings.EMAIL_FILE_PATH = tmp_path
    assert "names no mail server" in faults()
