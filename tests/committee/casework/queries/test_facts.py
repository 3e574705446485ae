"""A claim's facts are loaded in bulk, and a judgement holds only for those it saw."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from claims.actions.schedule import fill_from_data
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.rates import Method
from committee.casework.actions.assessments import assessment_of
from committee.casework.actions.findings import (
    find_volumes_as_metered,
    remove_adjustment,
    revise_schedule,
)
from committee.casework.actions.reasons import (
    confirm_assessment,
    give_reasons,
    give_standard_reasons,
)
from committee.decisions.actions.proposals import proposal_for, proposals_for
from p232site.core.errors import Refused
from p232site.market.actions.instructions import name_lead_party
from pricing.rules.volumes import Baseline
from tests.support import claims, sittings
from tests.support.casework import a_member, adjust, ask, assess, determine, guide, refer
from tests.support.committee import a_secretary, make_committee
from tests.support.events import instruct, make_fuel_security
from tests.support.people import make_party, make_unit
from tests.support.reference import publish
from tests.support.schedules import lines_for

pytestmark = pytest.mark.django_db

STANDARD = {"reasons": "The committee allows the claim as it was made.", "settlement_run": "SF"}


def acting(claim):
    return {"claim_id": claim.pk, **sittings.as_secretary()}


def unit_of(claim):
    return claim.instructions().get().bm_unit.code


def set_as_metered(claim):
    refer(claim)
    return find_volumes_as_metered(reason="As metered.", **acting(claim))


def fill(draft, baseline, unit=""):
    who = {"by": draft.created_by, "now": draft.created_at}
    fill_from_data(claim_id=draft.pk, method=Method(baseline, bm_unit=unit), **who)


@pytest.mark.slow
def test_checking_many_claims_takes_as_many_queries_as_checking_one_of_each_kind():
    event, committee, lodged = claims.priced_shutdown(), make_committee(), []
    direction = make_fuel_security(*(make_unit(make_party()) for _ in range(3)))
    during = {"stage": "interim", "now": direction.event.starts_at + timedelta(days=2)}
    for instruction in direction.instructions.all():
        first = claims.make_fuel_claim(direction, instruction.lead_party, **during)
        final = claims.make_fuel_claim(direction, instruction.lead_party, fuel="1500")
        group = [first, final, claims.make_lodged(event), claims.make_lodged(event)]
        for claim in group:
            refer(claim, committee)
        determine(first, fuel="600")
        determine(group[2], fuel="3000")
        assess(group[3], fuel="3500")
        lodged.append(group)

    def count_queries(groups):
        together, reader = [claim for group in groups for claim in group], a_secretary()
        proposals_for(together, reader)  # which stores what was out of date
        with CaptureQueriesContext(connection) as queries:
            proposals = proposals_for(together, reader)
        assert [each.award for each in proposals.values()] == [600, 500, 600, 1100] * len(groups)
        return len(queries)

    assert count_queries(lodged) == count_queries(lodged[:1]) < 35


def test_volumes_set_from_the_interim_run_stop_a_determination_whatever_run_is_named():
    claim = claims.make_lodged()
    publish(claim.event, unit_of(claim), metered=[12] * 4, run="II")
    set_as_metered(claim)
    with pytest.raises(Refused, match="in 4 periods is from the Interim Information run"):
        determine(claim)
    publish(claim.event, unit_of(claim), metered=["12.1"] * 4)
    with pytest.raises(Refused, match="is not what the latest run shows"):
        determine(claim)
    set_as_metered(claim)
    assert determine(claim).outcome.award == 4000 - 4 * Decimal("12.1") * 60


def test_a_later_run_that_confirms_the_interim_volumes_cures_them():
    claim = claims.make_lodged()
    publish(claim.event, unit_of(claim), metered=[12] * 4, run="II")
    set_as_metered(claim)
    publish(claim.event, unit_of(claim), metered=[12] * 4)
    assert determine(claim).outcome.award == 4000 - 48 * 60


def test_volumes_that_the_party_filled_from_the_interim_run_need_a_later_one_or_a_finding():
    draft = claims.make_draft()
    publish(draft.event, unit_of(draft), metered=[8] * 4, run="II")
    fill(draft, Baseline.ZERO)
    claim = claims.lodge(draft)
    assert "Interim Information run" in assess(claim).obstacles[0]
    publish(claim.event, unit_of(claim), metered=["8.1"] * 4)
    assert "not what the latest run shows" in assess(claim).obstacles[0]
    adjust(claim, "volume_mwh", "32.4")
    assert assess(claim).obstacles == ()


def test_each_unit_is_set_as_metered_on_its_own_baseline():
    party = make_party()
    units = sorted((make_unit(party), make_unit(party)), key=lambda unit: unit.code)
    draft = claims.make_draft(claims.priced_shutdown(*units), party)
    for unit, baseline in zip(units, (Baseline.ZERO, Baseline.NOTIFIED), strict=True):
        publish(draft.event, unit.code, metered=[10] * 4, notified=[4] * 4)
        fill(draft, baseline, unit.code)
    claim = claims.lodge(draft)
    assert assess(claim).warnings == ()
    for unit in units:
        publish(claim.event, unit.code, metered=[12] * 4, run="R1")
    set_as_metered(claim)
    volumes = [line.volume_mwh for line in read_lines(assessment_of(claim).schedule)]
    assert volumes == [12] * 4 + [8] * 4


def test_a_finding_cures_the_warning_that_it_deals_with():
    claim = claims.make_lodged()
    publish(claim.event, unit_of(claim), metered=[20] * 4)
    assert "differs from metered" in assess(claim).warnings[0].sentence
    set_as_metered(claim)
    assert assess(claim).warnings == ()


def test_standard_reasons_are_withdrawn_when_a_cost_is_cut():
    claim = claims.make_lodged()
    refer(claim)
    give_standard_reasons(**STANDARD, **acting(claim))
    give_reasons(**STANDARD, **acting(claim))  # saved again, word for word
    assert proposal_for(claim).obstacles == ()
    adjust(claim, "fuel", "3000")
    proposal = proposal_for(claim)
    assert proposal.findings.reasons == ""
    assert proposal.obstacles[0].startswith("The standard reasons were withdrawn")
    assess(claim)
    adjust(claim, "fuel", "2900")
    assert proposal_for(claim).findings.reasons != ""


def test_standard_reasons_are_withdrawn_when_a_period_loses_its_instruction():
    party = make_party()
    event = claims.priced_shutdown(make_unit(party))
    [extra] = instruct(event, make_unit(party))
    claim = claims.make_lodged(event, party)
    refer(claim)
    give_standard_reasons(**STANDARD, **acting(claim))
    sale = {"party": make_party(), "reason": "Sold.", **sittings.as_secretary()}
    name_lead_party(instruction_id=extra.pk, **sale)
    assert proposal_for(claim).findings.reasons == ""


CHANGES = {
    "the answers and documents received": lambda claim: claims.answer_with_file(ask(claim)),
    "the Authority’s guidance": lambda claim: guide(claim.event),
    "the findings; the figures allowed": lambda claim: adjust(claim, "fuel", "3000"),
    "the warnings about its figures": lambda c: publish(c.event, unit_of(c), metered=[20]),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_page_says_what_has_changed_until_someone_looks_again(change):
    claim = claims.make_lodged()
    before = assess(claim).facts_seen
    CHANGES[change](claim)
    assert proposal_for(claim).unsettled == [f"Changed since the reasons were written: {change}."]
    with pytest.raises(Refused, match="changed again while you were reading"):
        confirm_assessment(seen=before, **acting(claim))
    confirm_assessment(seen=proposal_for(claim).facts_seen, **acting(claim))
    assert proposal_for(claim).unsettled == []


def test_volumes_that_move_no_figure_and_no_warning_are_no_change():
    claim = claims.make_lodged()
    assess(claim)
    publish(claim.event, unit_of(claim), metered=["10.2"] * 4)
    assert proposal_for(claim).warnings == ()


def test_a_finding_is_unsettled_by_an_earlier_one_on_its_figures_and_not_by_a_later_one():
    claim = claims.make_lodged(other="10")
    first = adjust(claim, "fuel", "3000")
    adjust(claim, "other")
    adjust(claim, "fuel", "2500")
    assert proposal_for(claim).unsettled == []
    remove_adjustment(
        claim_id=claim.pk, adjustment_id=first.pk, by=a_member(claim), now=timezone.now()
    )
    assert proposal_for(claim).unsettled == [
        "Changed since finding 2 was made: the figures that it acts on."
    ]


def test_reasons_keep_the_facts_that_their_page_showed(client_for):
    claim = claims.make_lodged()
    member, review = client_for(a_member(claim)), f"/console/claims/{claim}/"
    form = member.get(f"{review}reasons/").context["form"]
    hidden = {name: form[name].value() for name in ("seen", "revision")}
    claims.answer_with_file(ask(claim))
    member.post(f"{review}reasons/", STANDARD | hidden)
    assert "Changed since the reasons were written: the answers" in member.get(review).text

    member.get(claim.unread_answers.get().get_absolute_url())
    seen = member.get(f"{review}look-again/").context["form"]["seen"].value()
    assert "still hold" in member.post(f"{review}look-again/", {"seen": seen}, follow=True).text
    assert proposal_for(claim).unsettled == []


def test_two_parties_whose_units_were_swapped_can_both_be_determined_again():
    event = claims.priced_shutdown()
    pair = [claims.make_lodged(event), claims.make_lodged(event)]
    given = [claim.instructions().get().pk for claim in pair]
    for claim in pair:
        determine(claim)
    for key, other in zip(given, reversed(pair), strict=True):
        name_lead_party(
            instruction_id=key, party=other.party, reason="Swapped.", **sittings.as_secretary()
        )
    for claim in pair:
        claims.reopen(claim)
    for claim in pair:
        lines = lines_for(claim, fuel="900")
        revise_schedule(lines=lines, reason="The right unit.", **acting(claim))
        assert determine(claim).outcome.award == 3600 - 2400
