"""A determination covers exactly the instructed periods, and no slip decides it (COMMITTEE-8)."""

from datetime import timedelta

import pytest
from django.utils import timezone

from committee.casework.actions.findings import find_nothing_in_lacking_periods
from committee.decisions.actions.notices import issue_notice
from committee.decisions.actions.proposals import proposal_for
from p232site.core.errors import Refused
from p232site.market.actions.instructions import name_lead_party
from p232site.market.models import Event
from tests.support import payments, sittings
from tests.support.casework import a_member, adjust, assess, determine
from tests.support.claims import make_fuel_claim, make_lodged, priced_shutdown
from tests.support.committee import a_secretary, members_of, recuse
from tests.support.events import instruct, strike_out
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_unit

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def test_a_claim_whose_only_instruction_was_removed_is_awarded_nothing():
    claim = make_lodged(fuel="10010.16", volume_mwh="10")
    assert assess(claim).award == claim.amount_claimed > 37_000
    strike_out(claim.instructions().get())

    decision = determine(claim)
    assert (decision.outcome.award, decision.schedule.line_count) == (0, 0)
    assert decision.findings["steps"][0]["finding"] == "4 periods with no instruction: left out"


def test_a_fuel_security_claim_with_no_directed_unit_cannot_be_determined():
    claim = make_fuel_claim()
    strike_out(claim.instructions().get())
    with pytest.raises(Refused, match="No BM Unit of this Party is on record"):
        determine(claim)


def test_a_total_is_shared_among_the_periods_that_were_instructed_when_it_was_set():
    party = make_party()
    event = priced_shutdown(make_unit(party), make_unit(party, "T_WRONG"))
    claim = make_lodged(event, party, volume_mwh="0")
    adjust(claim, "fuel", "6000")
    strike_out(claim.instructions().get(bm_unit__code="T_WRONG"))
    proposal = assess(claim)
    assert proposal.award == 3000
    assert "set a total before the instructions changed" in str(proposal.warnings)

    adjust(claim, "fuel", "3500")
    assert proposal_for(claim).award == 3500


def test_a_claim_that_lacks_six_instructed_periods_needs_a_finding_on_them(client_for):
    party = make_party()
    event = priced_shutdown(make_unit(party), periods=6)
    claim = make_lodged(event, party)
    instruct(event, make_unit(party, "T_LATE"))
    with pytest.raises(Refused, match="T_LATE leaves out 6 instructed periods"):
        determine(claim)

    member, address = client_for(a_member(claim)), f"/console/claims/{claim}/"
    assert f"{address}findings/lacking-periods/" in member.get(address).text
    page = member.post(f"{address}findings/lacking-periods/", {"reason": "Idle."}, follow=True)
    assert "6 periods found to have no cost and no volume" in page.text
    acting = {"by": a_member(claim), "now": timezone.now()}
    with pytest.raises(Refused, match="lacks no instructed period"):
        find_nothing_in_lacking_periods(claim_id=claim.pk, reason="Again.", **acting)
    decision = determine(claim)
    assert (decision.outcome.award, decision.schedule.line_count) == (2400, 12)


def test_a_period_in_one_partys_award_is_not_awarded_to_another(client_for):
    sellers, buyer = make_lodged(), make_party()
    determine(sellers)
    acting = {"reason": "Sold the week before.", "by": a_secretary(), "now": timezone.now()}
    name_lead_party(instruction_id=sellers.instructions().get().pk, party=buyer, **acting)
    buyers = make_lodged(sellers.event, buyer)
    with pytest.raises(Refused, match="4 periods that are in question"):
        determine(buyers)

    address = f"/console/claims/{buyers}/"
    assert f"also in the award on {sellers}" in client_for(a_secretary()).get(address).text
    member = members_of(buyers.referrals.get().committee)[0]
    recuse(member, sellers.party)
    assert sellers.reference not in client_for(member).get(address).text

    assert payments.redetermine(sellers).outcome.award == 0
    assert determine(buyers).outcome.award == 1600


def test_a_blackout_already_on_record_twice_pays_once():
    unit = make_unit(make_party())
    first, twin = priced_shutdown(unit), priced_shutdown()
    dates = ("began_at", "starts_at", "suspended_from", "ends_at")
    Event.objects.filter(pk=twin.pk).update(**{name: getattr(first, name) for name in dates})
    twin.refresh_from_db()
    instruct(twin, unit)
    determine(make_lodged(first, unit.lead_party))
    with pytest.raises(Refused, match="4 periods that are in question"):
        determine(make_lodged(twin, unit.lead_party))


def test_a_mistyped_digit_needs_a_reason_that_follows_it_to_the_payments_approver(client_for):
    claim = make_lodged(fuel="22500", other="3900", volume_mwh="0")
    adjust(claim, "fuel", "900000")
    with pytest.raises(Refused, match=r"£915,600.00 is allowed.*8.7 times.*needs a reason"):
        determine(claim)

    why = "The invoice was for ten times the fuel stated."
    assess(claim, above_claim=why)
    item = sittings.hear(claim)
    motion = sittings.move(item, claim=claim)
    assert motion.wording.endswith("allowing £810,000.00 more than was claimed.")
    assert why in motion.reasons
    assert "10.0 times as much" in client_for(a_member(claim)).get(item.get_absolute_url()).text

    sittings.carry(motion)
    issue_notice(claim.decisions.get().pk)
    with claim.outcomes.get().notice.open() as notice:
        assert f"Why more is allowed than you claimed {why}" in pdf_text(notice.read())
    payments.give_shares(claim.event)
    approving = client_for(payments.approver())
    page = approving.get(f"{payments.prepare(claim).get_absolute_url()}approve/").text
    assert f"8.7 times as much. The reason: {why}" in page
    assert "At stake: £810,000.00" in page


def test_a_reason_for_one_sum_above_the_claim_does_not_cover_a_larger_one(client_for):
    claim = make_fuel_claim(fuel="90000")
    assert assess(claim, fuel="91000", above_claim="A late invoice.").obstacles == ()
    writer, address = client_for(a_secretary()), f"/console/claims/{claim}/reasons/"
    typed = {name: field.value() or "" for name, field in fields_of(writer.get(address))}
    adjust(claim, "fuel", "910000")
    assert "needs a reason of its own" in proposal_for(claim).obstacles[0]
    assert "has changed since you opened this page" in writer.post(address, typed).text


def fields_of(page):
    return [(field.name, field) for field in page.context["form"]]


def test_no_determination_rests_on_the_interim_information_run(client_for):
    claim = make_lodged()
    with pytest.raises(Refused, match="Interim Information run"):
        determine(claim, settlement_run="II")
    assert (
        'value="II"' not in client_for(a_secretary()).get(f"/console/claims/{claim}/reasons/").text
    )
    assert determine(claim, settlement_run="SF").outcome.award == 1600


def test_earlier_awards_that_a_lower_total_cannot_recover_are_remarked():
    first = make_fuel_claim(fuel="1000", stage="final")
    determine(first)
    now = first.event.starts_at + timedelta(days=9)
    late = make_fuel_claim(first.direction, stage="anticipation", anticipation="200", now=now)
    [warning] = assess(late, fuel="700").warnings
    assert (warning.topic, warning.at_stake) == ("Earlier awards", 300)
