"""Working on many claims from the queue, and drafting for the committee."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim
from claims.schedules.queries.stored_lines import read_lines
from committee.casework.actions.desk import count_warnings
from committee.casework.actions.findings import find_volumes_as_metered, remove_adjustment
from committee.decisions.actions.proposals import proposal_for
from committee.members.queries import committee_for
from p232site.core.errors import Refused
from p232site.files.tables import csv_bytes
from tests.support import casework, claims, sittings
from tests.support.browser import assert_accessible, follow
from tests.support.committee import a_secretary, make_committee
from tests.support.database import built_once
from tests.support.reference import load

pytestmark = pytest.mark.django_db


@pytest.fixture
@built_once
def lodged():
    event = claims.priced_shutdown()
    return [claims.make_lodged(event, fuel=fuel) for fuel in ("1100", "1200", "1000")]


@pytest.fixture
def clerk(client_for):
    return client_for(a_secretary())


def listed(client, **asked):
    return [row["reference"] for row in client.get("/console/claims/", asked).context["rows"]]


def act(client, name, chosen, **data):
    data["references"] = " ".join(map(str, chosen))
    return client.post(reverse(f"console:claims_{name}"), data, follow=True).text


def meter(claim, volume):
    rows = [[*line.place, volume] for line in read_lines(claim.schedule)[:3]]
    load(csv_bytes(["BM Unit", "Settlement Date", "Settlement Period", "Metered volume"], rows))


@pytest.mark.parametrize("asked", [{}, {"waiting": "secretariat"}, {"status": "all"}, {"q": "BS-"}])
def test_the_longest_wait_comes_first(lodged, clerk, asked):
    for days, claim in zip((2, 9, 5), lodged, strict=True):
        Claim.objects.filter(pk=claim.pk).update(state_changed_at=timezone.now() - timedelta(days))
    assert listed(clerk, **asked) == [lodged[n].reference for n in (1, 2, 0)]


def test_a_wait_on_someone_counts_from_when_they_were_asked(lodged, clerk):
    for claim in reversed(lodged):
        casework.ask(claim)
    assert listed(clerk, waiting="party") == [claim.reference for claim in reversed(lodged)]


def test_the_queue_counts_sums_and_sorts(lodged, clerk):
    assert "3 claims, for £6,000.00" in clerk.get("/console/claims/").text
    assert listed(clerk, sort="-claimed") == [lodged[n].reference for n in (1, 0, 2)]


@pytest.mark.slow
def test_bulk_steps_say_what_they_skipped_and_why(lodged, clerk):
    first, second, third = lodged
    other, committee = casework.refer(first), make_committee()
    page = act(clerk, "refer", lodged, committee=committee.pk)
    assert "Claims referred: 2." in page
    assert f"{first}: It is with {other} already." in page
    assert committee_for(first) == other

    casework.assess(first, reasons="Its own words.")
    casework.adjust(second, "fuel", "10", by=a_secretary())
    page = act(clerk, "word", lodged, reasons="Allowed as claimed.", settlement_run="SF")
    assert f"{first}: It has reasons already" in page
    assert f"{second}: It has findings" in page
    assert listed(clerk, needs="reasons") == [second.reference]

    page = act(clerk, "list", lodged, sitting=sittings.make_sitting(committee).pk)
    assert f"{first}: It is not with {committee}." in page
    assert listed(clerk, needs="agenda") == [first.reference]
    rows = clerk.get("/console/claims/").context["rows"]
    assert [bool(row["session"]) for row in rows] == [False, True, True]

    act(clerk, "assign", [third], owner=a_secretary().pk)
    assert listed(clerk, needs="mine") == [third.reference]


def test_a_draft_cannot_be_reached_through_a_selection(clerk):
    draft = claims.make_draft()
    assert "Claims referred: 0." in act(clerk, "refer", [draft], committee=make_committee().pk)


def test_one_finding_sets_volumes_to_those_metered_and_leaves_the_costs(lodged, clerk):
    claim, acting = lodged[2], sittings.as_secretary()
    casework.refer(claim)
    meter(claim, "12")
    count_warnings(timezone.now())
    assert listed(clerk, needs="warnings") == [claim.reference]
    assert "£360.00" in clerk.get(f"/console/claims/{claim}/").text
    cut = casework.adjust(claim, "fuel", "3900", by=a_secretary())
    page = clerk.get(reverse("console:claim_metered", args=[claim])).text
    assert "stands at £1,500.00. It would be £1,140.00" in page
    assert proposal_for(claim).award == 1500

    find_volumes_as_metered(claim_id=claim.pk, reason="Metering is better.", **acting)
    remove_adjustment(claim_id=claim.pk, adjustment_id=cut.pk, **acting)

    # The fourth period has no data, so it keeps its 10 MWh.
    assert proposal_for(claim).award == Decimal(4000 - (3 * 12 + 10) * 60)
    with pytest.raises(Refused, match="agrees with it already"):
        find_volumes_as_metered(claim_id=claim.pk, reason="Again.", **acting)


def test_the_secretariat_cannot_remove_a_members_finding(lodged):
    finding = casework.adjust(lodged[0], "fuel", "100")
    with pytest.raises(Refused, match="only a member can remove it"):
        remove_adjustment(
            claim_id=lodged[0].pk, adjustment_id=finding.pk, **sittings.as_secretary()
        )


def test_the_review_page_opens_on_the_decision(transactional_db, lodged, browse):
    casework.assess(lodged[1])
    meter(lodged[1], "14")
    page = browse(a_secretary())
    page.goto(f"/console/claims/{lodged[0]}/")
    follow(page, "Next claim")
    page.get_by_alt_text("Claimed against published volumes").wait_for()
    assert "We ran the unit as instructed." not in page.content()
    assert_accessible(page)
    page.get_by_role("link", name="The claim", exact=True).click()
    page.get_by_text("We ran the unit as instructed.").wait_for()
