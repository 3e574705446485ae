"""B outside a suspension, from the secretariat's uploads."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from claims.schedules.actions.price_changes import refresh_schedule
from claims.schedules.documents.exports import schedule_csv
from claims.schedules.documents.settlement_data import read_settlement_file
from claims.schedules.models import SettlementData
from committee.decisions.actions.proposals import proposal_for
from committee.payments.actions.loading import load_settlement_data
from p232site.core.errors import Refused
from p232site.files.tables import csv_bytes
from p232site.market.models import Instruction
from pricing.reference.actions.loading import load_prices
from tests.support.casework import a_member, assess, determine
from tests.support.claims import make_lodged, signatory_of
from tests.support.events import instruct, make_partial_shutdown, resume
from tests.support.payments import preparer
from tests.support.people import make_party, make_unit

Kind = SettlementData.Kind
PERIOD = (date(2024, 1, 10), 20)
HEADINGS = {
    Kind.LOSS_MULTIPLIERS: ["TLM"],
    Kind.POSITIONS: ["Metered", "Account", "Percentage", "Imbalance"],
}
# 150 MWh at a TLM of 0.98, 40% to a subsidiary, against contracts for 80 and 30.
POSITIONS = [("T_EXAM-1", 150, "LEAD-P", None, "8.2"), ("T_EXAM-1", 150, "SUB-P", 40, "28.8")]


@pytest.fixture
def event(db, travel):
    """Two Parties' units, instructed for one period before the suspension."""
    travel(2024, 1, 15)
    began_at = datetime(2024, 1, 10, 9, 30, tzinfo=UTC)
    event = make_partial_shutdown(began_at, suspended_after=timedelta(hours=1))
    event = resume(event, began_at + timedelta(hours=2))
    units = [make_unit(make_party(), code) for code in ("T_EXAM-1", "T_EXAM-2")]
    ends_at = began_at + timedelta(minutes=30)
    instruct(event, *units, ends_at=ends_at, basis=Instruction.Basis.BC2_9_1_2_E_I)
    return event


def set_prices(sell, buy):
    prices = {PERIOD: (Decimal(sell), Decimal(buy))}
    load_prices(prices, source="example", by=None, now=timezone.now())


def upload(event, kind, *rows):
    headings = ["BM Unit", "Date", "Period", *HEADINGS[kind]]
    content = csv_bytes(headings, [(unit, *PERIOD, *figures) for unit, *figures in rows])
    return load_settlement_data(
        event_id=event.pk,
        kind=kind,
        rows=read_settlement_file(content, event=event, kind=kind),
        settlement_run="SF",
        file_name="example.csv",
        by=preparer(),
        now=timezone.now(),
    )


def lodge_for(event, code, **figures):
    party = event.instructions.get(bm_unit__code=code).lead_party
    return make_lodged(event, party, **{"fuel": "10000", "volume_mwh": "50"} | figures)


def test_the_claimants_loss_multiplier_is_an_estimate_and_the_secretariats_decides(event):
    claim = lodge_for(event, "T_EXAM-1", tlm="0.9")
    assert "system prices" in claim.schedule.awaiting[0]
    set_prices(60, 60)
    claim.refresh_from_db()
    refresh_schedule(claim)
    assert (claim.amount_claimed, claim.schedule.estimated) == (10_000 - 2700, True)
    assert "loss multiplier for T_EXAM-1 in 10 January 2024 period 20" in assess(claim).obstacles[0]

    upload(event, Kind.LOSS_MULTIPLIERS, ("T_EXAM-1", "0.98"), ("T_NOT-INSTRUCTED", "1"))
    assert determine(claim).outcome.award == 10_000 - 2940


def test_dual_prices_need_positions_which_the_party_never_sees(event, client_for, tmp_path):
    set_prices(40, 70)
    claim = lodge_for(event, "T_EXAM-1")
    upload(event, Kind.LOSS_MULTIPLIERS, ("T_EXAM-1", "0.98"))
    assert "account positions for T_EXAM-1" in assess(claim).obstacles[0]

    upload(event, Kind.POSITIONS, *POSITIONS, ("T_EXAM-2", 10, "RIVAL-P", None, "77"))
    decision = determine(claim)
    assert decision.schedule.volume_value == 2596
    claim.refresh_from_db()
    assert claim.schedule.volume_value == 2000
    told = schedule_csv(decision.schedule).decode() + str(decision.findings)
    assert not any(secret in told for secret in ("SUB-P", "28.8", "RIVAL-P"))
    (attached := tmp_path / "schedule.csv").write_bytes(schedule_csv(decision.schedule))
    assert '"payable": "7404.00"' in call_command("compensation", attached)

    url = reverse("console:claim_positions", args=[claim.reference])
    assert client_for(signatory_of(claim.party)).get(url).status_code == 403
    positions = client_for(a_member(claim)).get(url).text
    assert "SUB-P" in positions
    assert "RIVAL-P" not in positions


def test_a_volume_already_determined_comes_off_a_shared_account_first(event):
    set_prices(40, 70)
    upload(event, Kind.LOSS_MULTIPLIERS, ("T_EXAM-1", "0.98"), ("T_EXAM-2", "1"))
    upload(event, Kind.POSITIONS, *POSITIONS, ("T_EXAM-2", 100, "SUB-P", None, "28.8"))
    first, second = lodge_for(event, "T_EXAM-1"), lodge_for(event, "T_EXAM-2", volume_mwh="20")
    assert assess(second).award == 10_000 - 20 * 40

    # The first claim takes 19.6 MWh off SUB-P, which is then long by only 9.2.
    determine(first)
    assert proposal_for(second).award == 10_000 - Decimal("9.2") * 40 - Decimal("10.8") * 70
    determine(second)

    upload(event, Kind.LOSS_MULTIPLIERS, ("T_EXAM-1", "1.1"))
    upload(event, Kind.POSITIONS, ("T_EXAM-1", 1, "LEAD-P", None, "0"))
    assert "No differences" in call_command("recompute")


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        (POSITIONS[1:], "exactly one row with no percentage"),
        ([*POSITIONS, POSITIONS[1]], "names the same account twice"),
        ([*POSITIONS, ("T_EXAM-1", 149, "B-P", 1, "0")], "more than one metered volume"),
        ([*POSITIONS, ("T_EXAM-1", 150, "B-P", 61, "0")], "more than 100"),
        ([*POSITIONS, ("T_EXAM-2", 1, "SUB-P", None, "5")], "Row 3 gives SUB-P another imbalance"),
        ([("T_EXAM-1", 150, "LEAD-P", None, None)], "the account and its imbalance"),
        ([("T_OTHER-1", 150, "LEAD-P", None, "1")], "no figures for an instructed BM Unit"),
    ],
)
def test_positions_that_cannot_be_right_are_refused(event, rows, problem):
    with pytest.raises(Refused, match=problem):
        upload(event, Kind.POSITIONS, *rows)


def test_the_workbook_holds_what_is_loaded_and_a_blank_for_what_is_missing(event, client_for):
    set_prices(40, 70)
    loaded = upload(event, Kind.POSITIONS, *POSITIONS)
    url = reverse("console:settlement_file", args=[event.pk, Kind.POSITIONS, "csv"])
    content = client_for(preparer()).get(url).content

    assert content.splitlines()[-1] == b"T_EXAM-2,2024-01-10,20,,,,"
    assert read_settlement_file(content, event=event, kind=Kind.POSITIONS) == loaded.rows
