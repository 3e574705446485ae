"""What payers could work out from their charges (COMMITTEE-11, MONEY-12)."""

import pytest
from django.urls import reverse
from django.utils import timezone

from committee.payments.actions.resharing import cancel_resharing
from committee.payments.actions.runs import cancel_run, prepare_run, record_run_paid
from committee.payments.models import Payment
from committee.payments.queries.accounts import Account
from committee.payments.queries.runs import RunBook
from committee.payments.queries.sums import verdict_on_payments, verdict_on_resharing
from committee.totals.actions import preview_release
from p232site.audit.models import Entry
from tests.support import claims, payments
from tests.support.casework import determine, refer
from tests.support.committee import make_committee
from tests.support.database import built_once
from tests.support.events import make_direction, make_fuel_security
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_unit
from tests.support.sittings import as_secretary, release

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

ONE_FIGURE = "Any Party that pays a share could work out one Party’s figure from "


@built_once
def four_awards():
    event = claims.priced_shutdown()
    lodged = [claims.make_lodged(event, fuel=str(fuel)) for fuel in (2000, 3000, 5000, 9000)]
    committee = make_committee()
    for claim in lodged:
        refer(claim, committee)
        determine(claim, fuel="3000")
    run_jobs()
    payments.load_rates()
    payments.give_shares(event)
    return lodged


@pytest.fixture
def awards(db):
    return four_awards()


@pytest.fixture
def approver(awards, client_for):
    return client_for(payments.approver())


def approve_with_a_reason(approver, address, **typed):
    """Returns the warning, once the page has refused to go on without a reason."""
    page = approver.get(address)
    (warning,) = page.context["view"].verdict.warnings
    assert warning in page.text
    assert "Give a reason" in approver.post(address, typed | {"reason": " "}).text
    assert approver.post(address, typed | {"reason": "It is overdue."}).status_code == 302
    entry = Entry.objects.filter(action="event.disclosure_accepted").last()
    assert (entry.details["reason"], entry.details["warnings"]) == ("It is overdue.", [warning])
    assert entry.subject_type == "market.event"
    return warning


def run_page(*awards):
    run, _ = payments.prepare_together(*awards)
    return reverse("console:run_approve", args=[run.pk]), RunBook(run).fingerprint


def test_a_run_that_gives_nothing_away_needs_no_reason(awards, approver):
    release(awards[0].event, reason="")
    address, fingerprint = run_page(*awards)
    assert "reason" not in approver.get(address).context["form"].fields
    assert approver.post(address, {"fingerprint": fingerprint}).status_code == 302
    assert Payment.objects.instructed().count() == 4


def test_the_total_approved_less_a_run(awards, approver):
    release(awards[0].event, reason="")
    address, fingerprint = run_page(*awards[:3])
    warning = approve_with_a_reason(approver, address, fingerprint=fingerprint)
    assert warning.startswith(f"{ONE_FIGURE}this run and the total approved on")


def test_a_release_is_checked_against_earlier_runs_even_cancelled_ones(awards):
    run, _ = payments.prepare_together(*awards[:3])
    assert preview_release(run.event_id).warnings == ()
    payments.approve_together(run)
    cancel_run(run_id=run.pk, reason="Wrong date.", **as_secretary())
    assert preview_release(run.event_id).warnings == (
        f"{ONE_FIGURE}the total approved in this release and {run}.",
    )


def test_a_run_is_checked_as_it_will_go_out_without_what_is_held(awards, approver):
    release(awards[0].event, reason="")
    address, fingerprint = run_page(*awards)
    claims.reopen(awards[0])
    assert approve_with_a_reason(approver, address, fingerprint=fingerprint).startswith(ONE_FIGURE)


def test_a_single_payment_needs_a_reason_on_the_page_but_not_from_a_program(awards, approver):
    address = reverse("console:payment_approve", args=[payments.prepare(awards[0]).pk])
    assert approve_with_a_reason(approver, address) == f"{ONE_FIGURE}this payment."
    assert payments.approve(payments.prepare(awards[1])).status == "approved"
    (warning,) = preview_release(awards[0].event_id).warnings
    assert "only 2 Parties’ figures from the total approved in this release, the single" in warning


def test_resharing_part_of_a_run_gives_that_part_away(awards, approver):
    run, _ = payments.prepare_together(*awards)
    payments.approve_together(run)
    record_run_paid(run_id=run.pk, paid_on=timezone.localdate(), **as_secretary())
    payments.give_shares(run.event, ALPHA=-1, DELTA=-1)
    whole = payments.decide_resharing(run.event)
    assert verdict_on_resharing(whole).warnings == ()
    cancel_resharing(resharing_id=whole.pk, reason="One bounced.", **as_secretary())
    payments.bounce(run.payments.first())

    address = reverse("console:resharing_approve", args=[payments.decide_resharing(run.event).pk])

    assert approve_with_a_reason(approver, address) == f"{ONE_FIGURE}this resharing and {run}."


def test_a_correction_to_interest_is_not_hidden_by_awards_whose_sum_is_known(awards, approver):
    today = timezone.localdate()
    run, _ = prepare_run(
        event_id=awards[0].event_id,
        claim_ids=[claim.pk for claim in awards],
        told_on=today,
        confirmed_dates=dict.fromkeys(Account(awards[0]).estimated_dates(), today),
        by=payments.preparer(),
        now=timezone.now(),
    )
    payments.approve_together(run)
    record_run_paid(run_id=run.pk, paid_on=today, **as_secretary())
    assert all(each.shortfall for each in run.payments.all())
    later = [claims.make_lodged(run.event, fuel=fuel) for fuel in ("4100", "4200", "4300")]
    for claim in later:
        determine(claim)
    run_jobs()
    release(run.event, reason="")

    page = approver.get(reverse("console:run_prepare", args=[run.event_id])).text
    assert page.count("interest to correct: −£") == 4
    whole, _ = payments.prepare_together(*later, *awards)
    assert verdict_on_payments(whole.payments.all(), run.event_id).warnings == ()
    cancel_run(run_id=whole.pk, reason="Three should wait.", **as_secretary())
    address, fingerprint = run_page(*later, awards[0])

    warning = approve_with_a_reason(approver, address, fingerprint=fingerprint)
    assert warning == f"{ONE_FIGURE}the interest corrected in this run."


def test_a_partys_directions_are_told_apart_in_a_release():
    first = make_fuel_security(unit := make_unit(make_party()))
    event, directions = first.event, [first]
    directions += [make_direction(event, make_unit(make_party())) for _ in range(2)]
    directions.append(make_direction(event, unit))
    lodged = [claims.make_fuel_claim(d, fuel=str(1000 + 7 * n)) for n, d in enumerate(directions)]
    committee = make_committee()
    for claim in lodged:
        refer(claim, committee)
        determine(claim)
    run_jobs()
    payments.give_shares(event)
    release(event, reason="")
    run, _ = payments.prepare_together(*lodged[:3])

    verdict = verdict_on_payments(run.payments.all(), event.pk)

    assert verdict.at_risk == 1021
