"""Give each stored instruction the inputs that an account's keep. No figure changes."""

from collections import Counter
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations
from django.utils import timezone


def date_shares(apps: Any, schema_editor: object) -> None:
    """By the event's start as the audit record had it when they were loaded."""
    entries = apps.get_model("audit", "Entry").objects.order_by("sequence")
    for shares in apps.get_model("payments", "Shares").objects.all():
        about = entries.filter(subject_id=str(shares.event_id))
        loads = about.filter(action="shares.loaded").values_list("sequence", flat=True)
        dated = about.filter(details__has_key="began_at")
        if loaded := list(loads[shares.number - 1 : shares.number]):
            dated = dated.filter(sequence__lt=loaded[0])
        entry = dated.last()
        began_at = (
            datetime.fromisoformat(entry.details["began_at"]) if entry else shares.event.began_at
        )
        shares.first_day = began_at.astimezone(ZoneInfo("Europe/London")).date()
        shares.save()


def enter_payments(apps: Any, schema_editor: object) -> None:
    payments = apps.get_model("payments", "Payment").objects
    counts: Counter[tuple[object, ...]] = Counter()
    for key in payments.order_by("prepared_at", "number").values_list("pk", flat=True):
        payment = payments.get(pk=key)
        claim, previous = payment.claim, payment.previous
        counts[account := (claim.event_id, claim.party_id, claim.direction_id)] += 1
        payment.entry = counts[account]
        former = claim.party.former_names.filter(until__gt=payment.prepared_at).order_by("until")
        payment.party_name, payment.event_name = (
            (former.first() or claim.party).name,
            claim.event.name,
        )
        payment.awards.set([payment.decision_id])
        if previous:
            payment.awards_before.set([previous.decision_id])
            payment.brought_forward = previous.shortfall
        while previous:
            payment.received += previous.amount
            previous = previous.previous
        payment.save()
    if payments.filter(status__in=["prepared", "approved"]).exists():
        now = timezone.now()
        apps.get_model("jobs", "Job").objects.create(
            function="committee.payments.actions.holds.review_all_holds",
            created_at=now,
            due_at=now,
        )


class Migration(migrations.Migration):
    dependencies = [
        ("payments", "0002_running_account"),
        ("audit", "0002_append_only"),
        ("jobs", "0001_initial"),
        ("reference", "0002_register_history"),
    ]
    operations = [
        migrations.RunPython(date_shares, migrations.RunPython.noop),
        migrations.RunPython(enter_payments, migrations.RunPython.noop),
    ]
