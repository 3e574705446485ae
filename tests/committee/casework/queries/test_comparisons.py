import pytest
from django.db.models import F
from django.utils import timezone

from claims.actions.lifecycle import withdraw_claim
from p232site.market.actions.instructions import remove_instruction
from tests.support.casework import a_member, refer
from tests.support.claims import make_lodged, priced_shutdown, signatory_of
from tests.support.committee import a_secretary, make_committee, members_of, recuse
from tests.support.events import instruct
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_unit

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


@pytest.fixture
def flags(client_for):
    def seen(claim, user=None):
        page = client_for(user or a_secretary()).get(f"/console/claims/{claim}/")
        return [check.sentence for check in page.context["warnings"]]

    return seen


def test_a_volume_is_flagged_only_beyond_half_an_hour_at_registered_capacity(flags):
    party = make_party()
    sizes = {"T_FULL": "100", "T_OVER": "99.999"}
    event = priced_shutdown(*(make_unit(party, code, capacity=mw) for code, mw in sizes.items()))
    party.bm_units.update(demand_capacity_mw=-F("generation_capacity_mw"))
    assert flags(make_lodged(event, party, fuel="0", volume_mwh="-50")) == [
        "T_OVER has 50.000 MWh in one period, more than half an hour at its 99.999 MW. "
        "The signatory acknowledged this."
    ]


def test_instructions_corrected_after_lodging_are_flagged_both_ways(flags, monkeypatch):
    monkeypatch.setattr("claims.actions.receipts.render_pdf", lambda *_, **__: b"%PDF")
    party = make_party()
    claim = make_lodged(priced_shutdown(make_unit(party, "T_WRONG")), party)
    assert flags(claim) == []
    wrong = claim.instructions().get()
    instruct(claim.event, make_unit(party, "T_RIGHT"))
    remove_instruction(
        instruction_id=wrong.pk, reason="Typo.", by=a_secretary(), now=timezone.now()
    )
    run_jobs()
    assert flags(claim) == [
        "T_RIGHT leaves out 4 instructed periods (G3.3.3). "
        "The committee must make a finding on them.",
        "T_WRONG claims for 4 periods with no instruction. They count for nothing.",
    ]


def test_reused_evidence_is_flagged_only_from_the_partys_claims_that_the_reader_sees(flags):
    first = make_lodged()
    second, _rival = make_lodged(party=first.party), make_lodged(first.event)
    assert flags(second) == [f"The same file is in {first}, as invoice.txt."]
    assert flags(second, a_member(second)) == []
    withdraw_claim(claim_id=first.pk, by=signatory_of(first.party), now=timezone.now())
    assert flags(second) == []


def test_cost_per_mwh_is_compared_only_with_claims_that_the_reader_sees(flags):
    event, committee = priced_shutdown(), make_committee(members=2)
    claims = [make_lodged(event, fuel=fuel) for fuel in ("900", "1000", "1300", "2000.10")]
    for claim in claims:
        refer(claim, committee)
    member, conflicted = members_of(committee)
    recuse(conflicted, claims[0].party)
    assert flags(claims[-1], member) == [
        f"The Avoidable Costs of {claims[-1].party.bm_units.get()} come to £200.01 a MWh. "
        "The median of the 3 peers that you can see (Gas, combined cycle) is £100.00."
    ]
    assert flags(claims[1], member) == []
    assert flags(claims[-1], conflicted) == []
