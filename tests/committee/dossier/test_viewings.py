"""The audit record says that a claim was viewed only when its own page was opened."""

from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from committee.corrections.actions.correction import Correction, preview_correction
from p232site.audit.queries import entries_about
from tests.support import casework, claims, payments
from tests.support.committee import a_secretary


def test_each_page_records_what_it_showed_of_the_claim(client_for):
    casework.determine(claim := claims.make_lodged())
    payments.load_rates()
    payments.give_shares(claim.event)
    run, clerk = (
        payments.prepare_together(claim, reason="It is the only one.")[0],
        client_for(a_secretary()),
    )
    for page, key, said in [
        ("run", run.pk, "Claim: listed in payment run"),
        ("payment", run.payments.get().pk, "Claim: payment viewed"),
        ("run_cancel", run.pk, "Claim: listed in payment run"),
        ("claim_payments", claim, "Claim: payments viewed"),
        ("claim_instructions", claim, "Claim: instructions listed"),
        ("claim_note", claim, "Claim: form opened"),
        ("claim", claim, "Claim: viewed"),
    ]:
        clerk.get(reverse(f"console:{page}", args=[key]))
        assert entries_about(claim).last().description == said


def test_a_corrections_preview_records_that_it_listed_the_claim(db):
    event = (claim := claims.make_lodged()).event
    shorter = Correction(
        event.name,
        event.edition,
        event.began_at,
        "Mistyped.",
        event.kind,
        ends_at=event.ends_at - timedelta(minutes=30),
    )
    preview_correction(event_id=event.pk, correction=shorter, by=a_secretary(), now=timezone.now())
    assert entries_about(claim).last().description == "Claim: listed in correction preview"
