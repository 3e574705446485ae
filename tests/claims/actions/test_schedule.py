from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from claims.actions.schedule import remove_uninstructed, save_schedule, spread_figures
from claims.schedules.actions.price_changes import refresh_schedule
from claims.schedules.queries.stored_lines import read_lines
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from p232site.market.actions.instructions import remove_instruction
from tests.support.claims import make_lodged, signatory_of
from tests.support.events import (
    event_secretary,
    instruct,
    make_approved_price,
    make_provisional_price,
    make_shutdown,
    resume,
)
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_signatory, make_unit
from tests.support.schedules import lines_for


def spread(draft, editor, **totals):
    first, last = draft.event.first_period, draft.event.last_period
    totals = {name: Decimal(total) for name, total in totals.items()}
    return spread_figures(bm_unit="T_EXAM-1", first=first, last=last, totals=totals, **editor)


def test_a_total_is_spread_exactly_and_leaves_other_headings_alone(draft, editor):
    spread(draft, editor, fuel="100", volume_mwh="-10")
    schedule = spread(draft, editor, savings="0.02")

    assert [(str(x.fuel), str(x.savings), str(x.volume_mwh)) for x in read_lines(schedule)] == [
        ("33.34", "0.01", "-3.334"),
        ("33.33", "0.01", "-3.333"),
        ("33.33", "0.00", "-3.333"),
    ]
    assert (schedule.avoidable_cost, schedule.volume_mwh) == (Decimal("99.98"), -10)


def test_a_line_must_be_for_an_instructed_period_and_come_once(draft, editor):
    lines = lines_for(draft)
    rival_unit = make_unit(make_party(), "T_RIVAL-1")
    instruct(draft.event, rival_unit)

    with pytest.raises(Refused, match="T_RIVAL-1 had no black start instruction"):
        save_schedule(lines=[lines[0]._replace(bm_unit="T_RIVAL-1")], **editor)
    with pytest.raises(Refused, match="T_EXAM-1 has two lines"):
        save_schedule(lines=[*lines, lines[0]], **editor)
    assert read_lines(draft.schedule) == []


def test_only_the_partys_own_people_can_change_its_schedule(draft, editor):
    with pytest.raises(PermissionDenied):
        save_schedule(lines=lines_for(draft), **editor | {"by": make_signatory(make_party())})


def test_a_new_instruction_makes_a_finished_draft_incomplete(draft, editor):
    assert save_schedule(lines=lines_for(draft), **editor).problems == []
    instruct(draft.event, make_unit(draft.party, "T_EXAM-3"))

    draft.refresh_from_db()
    refresh_schedule(draft)
    assert "T_EXAM-3 has no figures for 3 instructed periods." in draft.schedule.problems[0]


def test_figures_whose_instruction_is_removed_are_kept_until_the_party_drops_them(draft, editor):
    save_schedule(lines=lines_for(draft), **editor)
    instruction = draft.event.instructions.get(bm_unit__code="T_EXAM-2")
    remove_instruction(
        instruction_id=instruction.pk, reason="In error.", by=event_secretary(), now=editor["now"]
    )
    run_jobs()

    draft.refresh_from_db()
    assert draft.schedule.line_count == 6
    assert "T_EXAM-2 has figures for 3 periods that no instruction" in draft.schedule.problems[0]
    schedule = remove_uninstructed(**editor)
    assert (schedule.line_count, schedule.unit_count, schedule.problems) == (3, 1, [])


def test_a_claim_lodged_before_the_price_is_approved_is_revalued_from_the_same_figures(party):
    event = make_shutdown(make_unit(party))
    claim = make_lodged(event, party, fuel="1000", volume_mwh="10")
    lodged = (claim.schedule.digest, read_lines(claim.schedule))

    def standing():
        run_jobs()
        claim.refresh_from_db()
        return claim.amount_claimed, claim.schedule.provisional

    assert standing() == (4000, True)
    make_provisional_price(event, "50")
    assert standing() == (2000, True)
    make_approved_price(event, "60")
    assert standing() == (1600, False)

    assert (claim.schedule.digest, read_lines(claim.schedule)) == lodged
    entry = entries_about(claim).filter(action="claim.revalued").last()
    assert entry.details == {"before": "2000.00", "after": "1600.00"}


def test_a_claim_lodged_at_an_approved_price_never_changes(party):
    event = make_shutdown(make_unit(party))
    make_approved_price(event, "60")
    claim = make_lodged(event, party, fuel="1000", volume_mwh="10")

    resume(event, event.first_period.shifted(2).start)
    run_jobs()
    with pytest.raises(Refused, match="has been lodged"):
        save_schedule(claim_id=claim.pk, lines=[], by=signatory_of(party), now=claim.lodged_at)
    claim.refresh_from_db()
    assert (claim.amount_claimed, claim.schedule.net) == (1600, 1600)
