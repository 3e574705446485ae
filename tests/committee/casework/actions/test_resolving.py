"""A warning is cured by a finding, or accepted by a member with a note (COMMITTEE-12)."""

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from committee.casework.actions.findings import find_volumes_as_metered, remove_adjustment
from committee.casework.models import Resolution, WarningCount
from committee.casework.queries.resolutions import resolved_warnings
from committee.decisions.actions.proposals import proposal_for
from committee.members.queries import committee_for
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from tests.support import payments, sittings
from tests.support.casework import a_member, accept, adjust, assess, determine, guide, refer
from tests.support.claims import make_lodged, priced_shutdown
from tests.support.committee import a_secretary, make_committee, members_of, recuse
from tests.support.database import built_once
from tests.support.jobs import run_jobs
from tests.support.reference import publish

pytestmark = pytest.mark.django_db


def meter(claim, mwh, run="SF"):
    publish(claim.event, claim.instructions().get().bm_unit.code, metered=[mwh] * 4, run=run)


@pytest.fixture
@built_once
def claim():
    """It claims 10 MWh in each of four periods, where 12 were metered."""
    claim = make_lodged(priced_shutdown())
    meter(claim, "12")
    assess(claim)
    return claim


@pytest.fixture
@built_once
def peers():
    """The last costs £300 a MWh, and the rest about £100."""
    event, committee = priced_shutdown(), make_committee(members=2)
    claims = [make_lodged(event, fuel=fuel) for fuel in ("900", "1000", "1000", "1100", "3000")]
    for each in claims:
        refer(each, committee)
    return claims


def resolved(claim, reader=None):
    return resolved_warnings([claim], reader)[claim.pk]


def test_an_accepted_warning_keeps_a_claim_out_of_neither_a_block_nor_the_count(claim, client_for):
    member, url = a_member(claim), reverse("console:claim_accept", args=[claim])
    client = client_for(member)
    assert proposal_for(claim).objections_to_block
    assert url in client.get(f"/console/claims/{claim}/").text
    assert WarningCount.objects.get().number == 1
    data = {"keys": list(client.get(url).context["form"].warnings), "note": "A meter fault."}

    client.post(url, data)
    assert WarningCount.objects.get().number == 0
    page = client.post(url, data, follow=True).text  # a double click

    assert Resolution.objects.get().facts_seen == proposal_for(claim).facts_seen
    assert proposal_for(claim).objections_to_block == ()
    assert f"Accepted</strong> by {member}" in page
    assert "A meter fault." in page
    assert url not in page


def test_an_acceptance_lapses_when_its_figures_change_and_only_then(claim, client_for):
    client, url = client_for(a_member(claim)), reverse("console:claim_accept", args=[claim])
    shown = list(client.get(url).context["form"].warnings)
    accept(claim)
    adjust(claim, "fuel", "3900")
    guide(claim.event)
    [kept] = resolved(claim)
    assert (kept.has_lapsed, kept.changed_since) == (False, ["the Authority’s guidance"])

    meter(claim, "13", run="R1")
    assert [each.has_lapsed for each in resolved(claim)] == [True]
    assert "Volumes unlike Elexon’s." in proposal_for(claim).objections_to_block
    page = client.post(url, {"keys": shown, "note": "Still fine."}).text
    assert "A warning has changed" in page
    assert "Still fine." in page


def test_only_a_voting_member_accepts_and_never_changed_facts(claim):
    with pytest.raises(PermissionDenied):
        accept(claim, by=a_secretary())
    with pytest.raises(Refused, match="Say why"):
        accept(claim, " ")
    guide(claim.event)
    assert proposal_for(claim).unsettled
    with pytest.raises(Refused, match="Nothing has been accepted"):
        accept(claim)
    assert not Resolution.objects.exists()


def test_a_cure_names_its_finding_and_goes_with_it(claim):
    acting = {"claim_id": claim.pk, **sittings.as_secretary()}
    cut = adjust(claim, "fuel", "3900", by=a_secretary())
    assert resolved(claim) == []
    metered = find_volumes_as_metered(reason="As metered.", **acting)
    assert resolved(claim)[0].finding.startswith("finding 2 (Volume in 4 periods")
    remove_adjustment(adjustment_id=cut.pk, **acting)
    assert resolved(claim)[0].finding.startswith("finding 1 ")
    remove_adjustment(adjustment_id=metered.pk, **acting)
    assert resolved(claim) == []
    assert WarningCount.objects.get().topics.count("Volumes unlike") == 1


@pytest.mark.parametrize("in_a_run", [False, True])
def test_the_payments_approver_sees_who_accepted_a_warning_and_why(claim, client_for, in_a_run):
    accept(claim)
    determine(claim)
    run_jobs()
    payments.load_rates()
    payments.give_shares(claim.event)
    if in_a_run:
        run, _ = payments.prepare_together(claim, reason="It is the only award.")
        url = reverse("console:run_approve", args=[run.pk])
    else:
        url = reverse("console:payment_approve", args=[payments.prepare(claim).pk])
    page = client_for(payments.approver()).get(url).text
    assert page.count("differs from metered") == 1
    assert f"Accepted</strong> by {a_member(claim)}" in page
    assert "The station log explains it." in page


def test_a_cut_cures_a_high_cost_per_mwh_and_does_not_warn_of_a_low_one(peers):
    dear, member = peers[-1], a_member(peers[-1])
    adjust(dear, "fuel", "100")
    assert proposal_for(dear, member).warnings == ()
    [cure] = resolved(dear, member)
    assert cure.finding == "finding 1 (Fuel: adjusted to £100.00)"
    assert resolved(dear) == []


def test_a_comparison_is_resolved_only_for_those_who_may_see_all_that_it_drew_on(peers, client_for):
    dear, hidden = peers[-1], peers[0]
    member, conflicted = members_of(committee_for(dear))
    recuse(conflicted, hidden.party)
    before = proposal_for(dear, conflicted)

    accept(dear, f"Unlike {hidden}, it burned oil.", by=member)

    assert proposal_for(dear, member).warnings == ()
    assert proposal_for(dear, conflicted) == before
    assert hidden.reference not in client_for(conflicted).get(f"/console/claims/{dear}/").text
    assert hidden.reference not in str([each.details for each in entries_about(dear)])
    accept(dear, "It burned oil.", by=conflicted)
    assert [each.note for each in resolved(dear, conflicted)] == ["It burned oil."]
    assert proposal_for(dear, conflicted).warnings == ()
