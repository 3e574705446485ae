from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from claims.actions.drafts import start_claim
from claims.actions.extensions import grant_extension
from claims.actions.fuel_security import save_costs
from claims.actions.lifecycle import reopen_claim
from claims.models import Claim
from claims.queries.deadlines import claim_deadline
from p232site.accounts.models import Role
from p232site.core.errors import Refused
from p232site.core.london import end_of_day, start_of_day
from p232site.jobs.models import Mail
from tests.support.claims import (
    decide,
    lodge,
    make_fuel_claim,
    make_fuel_draft,
    make_lodged,
    secretary,
    signatory_of,
)
from tests.support.events import make_direction, make_fuel_security
from tests.support.people import make_party, make_unit, make_user

pytestmark = pytest.mark.django_db

BEGAN = datetime(2024, 1, 10, 12, tzinfo=UTC)
SECOND = timedelta(seconds=1)


def day(number):
    return BEGAN + timedelta(days=number)


@pytest.fixture
def direction():
    """Given on 8 January 2024, for a Security Period of a hundred days from the 10th."""
    return make_fuel_security(make_unit(make_party()), began_at=BEGAN, days=100)


def interim(direction, on, **costs):
    return make_fuel_claim(direction, stage="interim", now=day(on), **costs)


def test_each_stage_is_due_sixty_days_after_its_own_end(direction):
    def deadline(**period):
        return claim_deadline(make_fuel_draft(direction, now=day(5), **period))

    assert deadline(stage="anticipation") == date(2024, 3, 10)
    assert deadline(stage="interim", costs_to=date(2024, 1, 12)) == date(2024, 3, 12)
    assert deadline(stage="interim", costs_to=date(2024, 4, 1)) == direction.event.last_day
    assert deadline(stage="final") == date(2024, 6, 18)


@pytest.mark.parametrize(
    ("ended", "closes"),
    [
        (date(2024, 1, 31), datetime(2024, 3, 31, 23, tzinfo=UTC)),  # a day of 23 hours
        (date(2024, 8, 28), datetime(2024, 10, 28, 0, tzinfo=UTC)),  # a day of 25 hours
    ],
)
def test_the_last_second_and_the_first_late_second_when_the_clocks_change(ended, closes):
    direction = make_fuel_security(make_unit(make_party()), began_at=start_of_day(ended), days=1)
    claim = make_fuel_draft(direction)
    with pytest.raises(Refused, match="the claim is late"):
        lodge(claim, now=closes)
    assert lodge(claim, now=closes - SECOND).lodged_at == closes - SECOND


@pytest.mark.parametrize(
    ("details", "on", "cause"),
    [
        ({"stage": "final"}, 99, "once the event has ended"),
        ({"stage": "anticipation", "fuel": "0", "anticipation": "5"}, -1, "anticipation period"),
        ({"stage": "anticipation"}, 1, "belong on an interim or final claim"),
        ({"stage": "interim"}, 100, "make this a final claim"),
        ({"stage": "interim"}, -1, "stops before the Security Period"),
        ({"stage": "interim", "costs_to": date(2024, 1, 20)}, 5, "only up to today"),
        ({"stage": "interim", "costs_to": date(2024, 1, 7)}, 5, "not given until 8 January"),
        ({"stage": "interim", "costs_to": date(2024, 1, 20)}, 71, "over 60 days ago"),
        ({"stage": "interim", "fuel": "-5"}, 5, "more than zero"),
    ],
)
def test_a_claim_for_the_wrong_period_is_refused_with_the_cause(direction, details, on, cause):
    with pytest.raises(Refused, match=cause):
        make_fuel_claim(direction, now=day(on), **details)


def test_earlier_awards_come_off_in_the_order_lodged_and_never_below_zero(direction):
    first, second = interim(direction, 5, fuel="1000"), interim(direction, 9, fuel="1500")
    final = make_fuel_claim(direction, fuel="1500", maintenance="900")
    assert final.amount_claimed == 2400
    with pytest.raises(Refused, match=f"{first} was lodged earlier"):
        decide(second, "1500")
    awards = [decide(first, "800"), decide(second, "700"), decide(final, "2000")]
    assert [(each.award, each.earlier_awards) for each in awards] == [
        (800, 0),
        (0, 800),
        (1200, 800),
    ]

    with pytest.raises(Refused, match="Only the latest determined"):
        reopen_claim(claim_id=second.pk, by=secretary(), now=day(120))
    reopen_claim(claim_id=final.pk, by=secretary(), now=day(120))
    assert decide(final, "2100").award == 1300


def test_there_is_one_live_final_claim_for_each_direction(direction):
    claim = make_fuel_claim(direction)
    decide(claim, "1000")
    with pytest.raises(Refused, match="one live claim"):
        make_fuel_claim(direction)
    another = make_direction(direction.event, direction.instructions.get().bm_unit)
    assert decide(make_fuel_claim(another), "300").award == 300


def test_the_next_claim_starts_from_the_last_figures_and_must_run_later(direction):
    first = interim(direction, 5, fuel="1000", emissions="20")
    about = {"event_id": first.event_id, "party_id": first.party_id, "direction_id": direction.pk}
    draft = start_claim(by=first.signed_by, now=day(5), **about)
    assert sum(cost.amount for cost in draft.costs.all()) == 1020
    with pytest.raises(Refused, match="already runs to that date"):
        interim(direction, 5)


def test_anticipation_costs_that_missed_their_deadline_need_an_extension(direction):
    make_fuel_claim(direction, stage="anticipation", anticipation="200", fuel="0", now=day(1))
    final = make_fuel_draft(direction, anticipation="200.01")
    with pytest.raises(Refused, match=r"need an extension.*£200\.00"):
        lodge(final)
    until = date(2024, 5, 1)
    scope = {"event_id": final.event_id, "party_id": final.party_id, "stage": "anticipation"}
    grant_extension(until=until, reasons="", by=secretary(), now=day(101), **scope)
    assert lodge(final, now=end_of_day(until) - SECOND).amount_claimed == Decimal("1200.01")


def test_anticipation_costs_claimed_in_time_are_repeated_after_their_deadline(direction):
    interim(direction, 5, anticipation="200")
    assert make_fuel_claim(direction, anticipation="200").amount_claimed == 1200


def test_the_directors_statement_must_agree_with_the_costs(direction):
    claim = make_fuel_draft(direction)
    costs = {"fuel": (Decimal(0), Decimal(1001))}
    save_costs(claim_id=claim.pk, costs=costs, by=signatory_of(claim.party), now=day(101))
    with pytest.raises(Refused, match=r"gives £1,000\.00, but the costs come to £1,001\.00"):
        lodge(claim)


def test_the_authority_gets_a_copy_of_fuel_security_applications_alone(direction):
    authority = make_user(Role.AUTHORITY)
    make_lodged()
    claim = make_fuel_claim(direction)
    assert list(Claim.objects.visible_to(authority)) == [claim]
    copy = Mail.objects.get(recipient=authority.email, subject__startswith="Your copy")
    assert claim.reference in copy.subject


def test_a_revived_anticipation_deadline_can_be_used_after_the_final_claim(direction, client_for):
    final = make_fuel_claim(direction, fuel="1000")
    decide(final, "1000")
    scope = {"event_id": final.event_id, "party_id": None, "stage": "anticipation"}
    grant_extension(
        until=date(2024, 6, 1), reasons="A postal strike.", by=secretary(), now=day(110), **scope
    )
    home = client_for(final.signed_by).get("/claims/").text
    assert "A postal strike." in home
    assert "Start a claim for anticipation costs" in home

    late = {"stage": "anticipation", "anticipation": "200", "now": day(111)}
    with pytest.raises(Refused, match=r"states £1,000\.00\. It must carry those costs"):
        make_fuel_claim(direction, fuel="1001", **late)
    assert decide(make_fuel_claim(direction, fuel="1000", **late), "1200").award == 200


def test_a_final_draft_shows_the_earlier_deadline_for_its_anticipation_costs(direction, client_for):
    claim = make_fuel_draft(direction)
    client = client_for(signatory_of(claim.party))
    for page in ("", "costs/"):
        assert "10 March 2024" in client.get(f"{claim.get_absolute_url()}{page}").text
