from datetime import UTC, date, datetime, timedelta

import pytest

from claims.models import Claim
from claims.queries.deadlines import claim_deadline
from committee.corrections.actions.correction import (
    Correction,
    PreviewOutdated,
    correct_event,
    fingerprint,
    preview_correction,
)
from committee.corrections.actions.removal import remove_event
from p232site.accounts.models import Role
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from p232site.jobs.models import Job, Mail
from p232site.market.models import Event
from pricing.imbalance.actions.derivation import derive_price
from pricing.imbalance.queries.days_used import excluded_before
from pricing.rules.single_price import Method
from tests.support.claims import decide, make_lodged, make_under_review, priced_shutdown
from tests.support.events import (
    event_secretary,
    instruct,
    load_system_prices,
    make_event,
    make_fuel_security,
    make_partial_shutdown,
    make_provisional_price,
    make_shutdown,
    resume,
)
from tests.support.people import make_party, make_signatory, make_unit, make_user

pytestmark = pytest.mark.django_db

BEGAN = datetime(2024, 6, 3, 12, tzinfo=UTC)  # a Monday
NOW = datetime(2024, 6, 20, tzinfo=UTC)
HOUR, DAY = timedelta(hours=1), timedelta(days=1)


def arguments(event, *, by=None, **changes):
    recorded = {
        name: getattr(event, name) for name in ("name", "kind", "edition", "began_at", "ends_at")
    }
    correction = Correction(reason="Mistyped.", **recorded | changes)
    return {
        "event_id": event.pk,
        "correction": correction,
        "by": by or event_secretary(),
        "now": NOW,
    }


def preview(event, **changes):
    return preview_correction(**arguments(event, **changes))


def correct(event, **changes):
    return correct_event(
        previewed=fingerprint(preview(event, **changes)), **arguments(event, **changes)
    )


def test_a_preview_shows_the_deadline_that_confirming_gives_and_changes_nothing():
    claim = make_lodged(priced_shutdown(began_at=BEGAN))
    event, later = claim.event, claim.event.ends_at + 2 * DAY

    corrections = entries_about(event).filter(action="event.corrected")

    def state():
        counts = [model.objects.count() for model in (Job, Mail)]
        return Event.objects.get().ends_at, corrections.count(), counts

    before = state()
    effects = preview(event, ends_at=later)
    assert effects.changes == [("Last period", "3 June 2024 period 30", "5 June 2024 period 30")]
    assert effects.deadlines == [("Black Start claims", date(2024, 7, 1), date(2024, 7, 3), 1)]
    assert (effects.claims, effects.claims_unaffected) == ([], 1)
    assert state() == before

    correct(event, ends_at=later)
    assert claim_deadline(Claim.objects.get()) == date(2024, 7, 3)
    assert "(was 3 June 2024 period 30).\nReason: Mistyped." in event.notices.first().text


def test_an_earlier_end_does_not_bring_a_deadline_forward():
    event = make_shutdown(make_unit(make_party()), began_at=BEGAN, periods=100)
    [row] = preview(event, ends_at=BEGAN + HOUR).deadlines
    assert row.before == row.after == date(2024, 7, 3)


def test_a_provisional_claim_shows_the_periods_it_loses():
    event = make_shutdown(began_at=BEGAN)
    make_provisional_price(event)
    claim = make_lodged(event)
    [(_, sentences)] = preview(event, began_at=BEGAN + HOUR).claims
    assert sentences[0] == "2 instructed periods will no longer count."
    assert Claim.objects.get().amount_claimed == claim.amount_claimed == 1600
    correct(event, began_at=BEGAN + HOUR)
    entry = entries_about(claim).get(action="claim.event_corrected")
    assert entry.details["effects"] == sentences


def test_a_determined_claim_keeps_its_award_and_a_claim_lodged_early_is_pointed_out():
    claim = make_under_review(priced_shutdown(began_at=BEGAN))
    decide(claim, "1600")
    changes = {"kind": "partial_shutdown", "suspended_at": BEGAN + HOUR, "ends_at": NOW}
    [(_, sentences)] = preview(claim.event, **changes).claims
    assert sentences == [
        "It will have been lodged before claims opened, against a deadline of 18 July 2024. "
        "It stays lodged.",
        "2 instructed periods will no longer count.",
        "Its award does not change unless the claim is reopened.",
    ]


def test_moving_the_first_day_outdates_a_price_and_moves_the_anticipation_deadline():
    direction = make_fuel_security(make_unit(make_party()), began_at=BEGAN)
    load_system_prices(BEGAN.date(), days=2)
    derive_price(event_id=direction.event_id, method=Method(days=2), by=event_secretary(), now=NOW)
    effects = preview(direction.event, began_at=BEGAN + DAY)
    assert [(row.before, row.after) for row in effects.deadlines] == [
        (date(2024, 8, 2), date(2024, 8, 3)),
        (date(2024, 8, 9), date(2024, 8, 9)),
    ]
    assert effects.prices == ["Mean of 2 days must be worked out again before it can be approved."]


def test_a_claim_lodged_after_the_preview_stops_the_confirmation():
    event = priced_shutdown(make_unit(make_party()), began_at=BEGAN)
    seen = fingerprint(preview(event, began_at=BEGAN + HOUR))
    make_lodged(event, event.instructions.get().lead_party)
    with pytest.raises(PreviewOutdated):
        correct_event(previewed=seen, **arguments(event, began_at=BEGAN + HOUR))
    assert Event.objects.get().began_at == BEGAN


def test_corrections_that_make_no_sense_are_refused():
    event = make_lodged(priced_shutdown(began_at=BEGAN)).event
    conflicted = make_user(Role.SECRETARIAT)
    conflicted.memberships.create(party=event.instructions.get().lead_party, role="preparer")
    for changes, cause in [
        ({}, "already recorded"),
        ({"began_at": BEGAN + DAY}, "must end after it began"),
        ({"ends_at": None}, "not record or remove"),
        ({"kind": "fuel_security"}, "cannot become"),
        ({"edition": "proposed"}, "edition cannot change"),
        ({"kind": "partial_shutdown", "suspended_at": BEGAN - HOUR}, "before the shutdown began"),
        ({"name": "Other", "by": conflicted}, "A colleague must correct it"),
    ]:
        with pytest.raises(Refused, match=cause):
            preview(event, **changes)


def test_periods_that_join_the_suspension_are_valued_at_the_single_price():
    unit = make_unit(make_party())
    event = resume(make_partial_shutdown(BEGAN, suspended_after=HOUR), BEGAN + 2 * HOUR)
    instruct(event, unit, basis="BC2.9.1.2(e)(i)")
    load_system_prices(BEGAN.date() + DAY, days=1, price=lambda period: (20, 20))
    make_provisional_price(event, "60")
    make_lodged(event, unit.lead_party, fuel="1000", volume_mwh="10")
    [(_, sentences)] = preview(event, kind="total_shutdown").claims
    assert sentences == [
        "2 instructed periods will move into or out of the suspension, "
        "which changes how B is valued.",
        "Its provisional total goes from £2,400.00 to £1,600.00.",
    ]
    assert Claim.objects.get().amount_claimed == 2400


def test_an_event_recorded_in_error_is_removed_and_no_longer_shapes_later_prices(client_for):
    reader = make_signatory(make_party())
    real, mistake = (make_event(Event.Kind.PARTIAL_SHUTDOWN, at) for at in (BEGAN + 2 * DAY, BEGAN))
    assert len(excluded_before(real)) == 96

    address = f"/console/events/{mistake.pk}/remove/"
    client_for(event_secretary()).post(address, {"reason": "It was an exercise."})
    assert excluded_before(real) == {}
    assert (
        "It was an exercise."
        in Mail.objects.get(recipient=reader.email, key__startswith="event-removed").body
    )
    kept = entries_about(mistake).get(action="event.removed").details
    assert kept["notices"][0]["title"] == "Partial Shutdown declared"


def test_an_event_that_a_claim_rests_on_is_never_removed():
    event = make_lodged().event
    removal = {"event_id": event.pk, "reason": "Why not?", "by": event_secretary(), "now": NOW}
    with pytest.raises(Refused, match="Remove its instructions"):
        remove_event(**removal)
    event.instructions.all().delete()
    with pytest.raises(Refused, match="approved a price"):
        remove_event(**removal)
    event.single_prices.update(status="candidate")
    with pytest.raises(Refused, match="other records now rest on it"):
        remove_event(**removal)
    assert event.notices.exists()
    assert not Mail.objects.filter(key__startswith="event-removed").exists()
