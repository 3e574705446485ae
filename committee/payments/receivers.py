"""Reviewing open instructions, and interest already paid, when what they depend on changes."""

from collections.abc import Collection
from datetime import datetime

from django.dispatch import receiver

from claims.models import Claim
from claims.schedules.models import UnitTotal
from claims.signals import claim_reopened
from committee.casework.signals import guidance_changed
from committee.decisions.signals import claim_decided
from committee.payments.actions.holds import review_holds_soon
from committee.payments.actions.restating import follow_bank_rate
from committee.payments.models import Payment
from p232site.market.models import Event
from p232site.market.signals import calendar_changed, event_changed, instructions_changed
from pricing.reference.readers import Kind
from pricing.reference.signals import reference_data_changed


@receiver([claim_reopened, claim_decided])
def follow_claim(*, claim: Claim, now: datetime, **_: object) -> None:
    # Another account's instruction may be held because its award covers a period of this one's.
    units = UnitTotal.objects.filter(schedule__decision__claim=claim).values("bm_unit")
    sharing = UnitTotal.objects.filter(bm_unit__in=units).values("schedule__party")
    held = Payment.objects.filter(claim__party__in=sharing).exclude(held_because="")
    review_holds_soon(Payment.objects.on_account_of(claim) | held, now)


@receiver([event_changed, guidance_changed, instructions_changed])
def follow_event(
    *, event: Event, party_ids: Collection[int] = (), now: datetime, **_: object
) -> None:
    payments = Payment.objects.filter(claim__event=event)
    review_holds_soon(payments.filter(claim__party__in=party_ids) if party_ids else payments, now)


@receiver([calendar_changed, reference_data_changed])
def follow_dates(*, kind: Kind = Kind.PAYMENT_CALENDAR, now: datetime, **_: object) -> None:
    if kind is Kind.PAYMENT_CALENDAR:
        review_holds_soon(Payment.objects.all(), now)
    elif kind is Kind.BANK_RATE:
        follow_bank_rate(now)
