"""Small files that look like something they are not. Each stands for its kind."""

import json
from datetime import date
from io import StringIO
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command

from pricing.reference.models import BankRate, MarketIndex, SystemPrice

pytestmark = pytest.mark.django_db

CLAIM = (
    "bm_unit,settlement_date,settlement_period,avoidable_cost,{},{}\nT_X-1,2024-04-10,20,9500,1,6"
)
RATES = "Date Changed,Rate\n16 Jun 22,1.25\n04 Aug 22,1.75\n22 Sep 22,2.25\n03 Nov 22,3.00"
INFLATION = "Date,Rate\n2022-08-15,9.9\n2022-09-15,10.1"
SETTLED = "Settlement Date,Settlement Period,SSP,SBP\n15/01/2024,1,80,80\n15/01/2024,2,81,81"
INDEX = "settlementDate,settlementPeriod,price,volume\n2024-01-15,1,70,900\n2024-01-15,2,71,800"
METER = f"MPAN,Date,Units,{','.join(map(str, range(1, 49)))}\n99,15/01/2024,kWh{',0.2' * 48}"
SINCE_1694 = "../data/more/bank_rate_since_1694.csv"
SINCE_1975 = "../data/rates/boe_bank_rate_to_2025-12.csv"
AVERAGES = "Date,Bank Rate\n{}/07/2022,1.25\n{}/08/2022,1.7\n{}/09/2022,1.9"
CLOCKS = [f"{half // 2:02}:{half % 2 * 3}0" for half in range(49)]


@pytest.fixture
def run(tmp_path):
    """Any argument with a line end in it is given as a file."""

    def run(*arguments):
        line, out, err = [], StringIO(), StringIO()
        for number, argument in enumerate(map(str, arguments)):
            if "\n" in argument:
                (file := tmp_path / f"{number}.csv").write_text(argument)
            line.append(str(file) if "\n" in argument else argument)
        call_command(*line, stdout=out, stderr=err)
        return SimpleNamespace(out=out.getvalue(), err=err.getvalue())

    return run


def test_volumes_names_the_periods_that_a_file_lacks(run):
    rows = "".join(f"T_X-1,15/01/2024,{number},5\n" for number in range(1, 49) if number != 24)
    said = run("volumes", f"BM Unit,Date,Period,Metered volume\n{rows}").err
    assert "Missing: 1 of the 48 periods of T_X-1: 15 January 2024 period 24." in said


def prices():
    return {(p.day.day, p.period): p.sell for p in SystemPrice.objects.all()}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["compensation", CLAIM.format("VolumeKWh", "price")], "“VolumeKWh” must be in MWh"),
        (["compensation", CLAIM.format("volume", "PricePerKWh")], "must be in £/MWh"),
        (["import_data", "date,period,priceEur\n2024-01-10,1,50"], "must be in £/MWh"),
        (["import_data", RATES, INFLATION], "contradicts the rate in force on those days"),
        (["import_data", INFLATION, RATES], r"15 August 2022: 1.75% before; this file has 9.9%"),
        (["import_data", "Inflation\n" + INFLATION], "It says “Inflation”"),
        (["import_data", SETTLED, METER], "It says “MPAN” and “kWh”"),
        (["single_price", METER, "--start=2024-03-01"], "It says “MPAN” and “kWh”"),
        (["import_data", SETTLED, INDEX], "with --as.*sell 80, buy 80 before.*sell 70"),
        (["import_data", SETTLED, INDEX, "--dry-run"], "contradicts most"),
        (["import_data", SETTLED, "--as=rpi"], "holds System prices, not Retail Prices Index"),
        (["import_data", CLAIM.format("volume", "price")], "It says “bm_unit”"),
        (["import_data", "Month,RPI (% change over 12 months)\nJan 2024,4.9"], "plain numbers"),
        (["import_data", "Month,RPI\nJan 2024,4.9"], "rates of change"),
        (["import_data", AVERAGES.format(31, 31, 30)], "monthly or other averages"),
        (["import_data", AVERAGES.format(1, 1, 1)], "monthly or other averages"),
        (["import_data", RATES, "Date,Bank Rate\n10 Aug 22,2"], "when 1.75% was in force"),
        (
            ["import_data", RATES, "Date,Bank Rate\n16 Jun 22,1.25\n03 Nov 22,3"],
            "leaves the rate at 1.25% on 4 August 2022, when 1.75% was in force",
        ),
        (["import_data", "BM Unit,Party name\nT_A,A", "--as=bm-units"], "no column for “Party ID”"),
        (["import_data", "BM Unit,Party name\nT_A,A"], "BM Units, which it comes nearest to"),
        (["import_data", "25/1/2018,1,49,49\n", "--as=system-prices"], "no row of headings"),
        (["import_data", "Date,Period,Zone,Delivering\n"], "Load them for an event"),
        (["volumes", "BMU,Date,Period,Metered\nT_A.,15/01/2025,1,5"], "“T_A.” has a mark"),
        (["volumes", "Date,Period,Metered\n15/01/2025,1,5"], "no column for “BM Unit ID”"),
        (["single_price", "Date,Period,Volume\n", "--start=2024-03-01"], "no column for “Price”"),
        (["demand_control", "Side,Volume,Price\nbuy,1,1\nsell,1,1"], "neither “bid” nor “offer”"),
        (["demand_control", "Flag,Volume,Price\nB,1,1\nO,1,1"], "Give them signs"),
    ],
)
def test_it_is_refused_with_the_file_and_the_cause(run, arguments, cause):
    with pytest.raises(CommandError, match=rf"(?s)^\d\.csv.*{cause}"):
        run(*arguments)
    assert (SystemPrice.objects.count(), BankRate.objects.count()) == (0, 0)


def test_a_guess_is_checked_against_what_is_already_loaded_until_told(run):
    run("import_data", SETTLED)
    with pytest.raises(CommandError, match="contradicts most"):
        run("import_data", INDEX)
    assert run("import_data", SETTLED, INDEX, "--as=market-index").err == ""
    assert (prices()[15, 1], MarketIndex.objects.count()) == (80, 2)
    run("import_data", INDEX, "--as=system-prices")
    assert prices()[15, 1] == 70


def test_a_guess_with_nothing_against_it_loads_with_a_warning(run):
    assert "which is a guess" in run("import_data", RATES, "Date,Rate\n2022-12-15,3.5").err
    assert BankRate.objects.filter(day=date(2022, 12, 15)).exists()


@pytest.mark.parametrize(
    ("heading", "times"),
    [("Timestamp (CET)", ["01:00", "01:30"]), ("Time (period ending)", ["00:30", "01:00"])],
)
def test_times_are_placed_as_their_heading_says(run, heading, times):
    run("import_data", f"{heading},Price\n2024-01-10 {times[0]},50\n2024-01-10 {times[1]},60")
    assert prices() == {(10, 1): 50, (10, 2): 60}


@pytest.mark.parametrize(
    ("heading", "offer", "bid"),
    [("Bid or offer", "O", "B"), ("direction", "offer", "bid"), ("Flag", "offer", "bid")],
)
def test_a_column_of_bids_and_offers_is_obeyed(run, heading, offer, bid):
    offers = [f"{offer},{each}" for each in ("300,40", "200,55", "100,120", "50,900")]
    stack = "\n".join([f"{heading},Volume,Price", *offers, f"{bid},180,20"])
    answer = json.loads(run("demand_control", stack).out)
    assert (answer["niv"], answer["marginal_price"]) == ("470.000", "55.00000")


def test_only_the_latest_settlement_run_is_counted(run):
    rows = ["ALPHA,15/01/2024,R1,-100", "ALPHA,15/01/2024,SF,-900", "BRAVO,15/01/2024,SF,-100"]
    volumes = "\n".join(["Party ID,Settlement Date,Settlement Run,Volume (MWh)", *rows])
    assert run("reallocate", volumes, "--amount=300").out.split()[1:] == [
        "ALPHA,150.00",
        "BRAVO,150.00",
    ]


@pytest.mark.parametrize(("last", "warned"), [("", True), ("\n01 Aug 24,5", False)])
def test_a_history_of_rates_that_ends_long_before_payment_is_said_to(run, last, warned):
    claim = CLAIM.format("volume", "price")
    said = run("compensation", claim, "--rates", RATES + last, "--paid-on=2024-12-02").err
    assert ("ends on 3 November 2022" in said) is warned


def test_a_missed_or_mistyped_change_of_rate_can_still_be_put_right(run):
    run("import_data", RATES.replace("22 Sep 22,2.25\n", "").replace("1.75", "1.57"))
    run("import_data", RATES)
    assert [str(each.percent.normalize()) for each in BankRate.objects.order_by("day")] == [
        *("1.25", "1.75", "2.25", "3")
    ]


def test_two_histories_may_have_the_changes_between_them_filled_in(run):
    run("import_data", RATES, "Date Changed,Rate\n01 Aug 24,5")
    assert "1 added" in run("import_data", "Date Changed,Rate\n03 Aug 23,5.25").out


def test_notifications_from_the_old_api_are_in_utc(run):
    headings = "recordType,bmUnitID,settlementPeriod,timeFrom,pnLevelFrom,timeTo,pnLevelTo"
    span = "2022-07-19 12:00:00,{0},2022-07-19 12:30:00,{0}".format
    file = f"{headings}\nPN,T_A,27,{span(10)}\nMEL,T_A,27,{span('')}"
    assert run("volumes", file).out.split()[1:] == ["T_A,2022-07-19,27,,5.000,"]


@pytest.mark.parametrize(
    ("arguments", "remark"),
    [
        (["volumes", "BMU,Time,Metered,Site\nT_A,2025-01-15 00:30,1,x"], "Each time starts a"),
        (["volumes", "BMU,Time,Metered,Site\nT_A,2025-01-15 00:30,1,x"], "not used: “Site”"),
        (["reallocate", "Party,Volume,Site\nA,1,x", "--amount=1"], "not used: “Site”"),
        (["reallocate", "Party,Party name,Volume\nA,Al,1\nA,Bo,1", "--amount=1"], "“Al” and “Bo”"),
        (["demand_control", "Volume,Price,Site\n1,1,x"], "not used: “Site”"),
        (["import_data", "Date,Period,SSP,SBP,Site\n15/01/2025,1,1,1,x"], "not used: “Site”"),
    ],
)
def test_a_command_says_what_it_assumed_and_passed_over(run, arguments, remark):
    result = run(*arguments)
    assert remark in (result.out if arguments[0] == "import_data" else result.err)


def test_a_hole_in_a_units_volumes_is_named(run):
    rows = "".join(f"\nT_A,28/02/2024,{number},1" for number in range(1, 49) if number != 24)
    said = run("import_data", f"BM Unit,Date,Period,Metered{rows}").out
    assert "Missing: 1 of the 48 periods of T_A: 28 February 2024 period 24." in said


def test_a_short_last_day_is_named(run):
    rows = "".join(f"\n29/10/2023,{number},1,1" for number in range(1, 49))
    said = run("import_data", f"Date,Period,SSP,SBP{rows}").out
    assert "Missing: 29 October 2023 period 49 to 29 October 2023 period 50" in said


def test_a_sell_price_alone_serves_as_both_since_the_single_price_began(run):
    run("import_data", "date,period,ssp\n2015-11-05,1,15.5")
    assert SystemPrice.objects.get().buy == 15.5
    with pytest.raises(CommandError, match="differed before 5 November 2015"):
        run("import_data", "date,period,ssp\n2015-11-04,1,15.5")


@pytest.mark.parametrize("clocks", [CLOCKS[:-1], CLOCKS[1:]], ids=["starts", "ends"])
def test_a_column_for_each_half_hour_loads_once_told(run, clocks):
    table = f"Date,{','.join(clocks)}\n15/01/2024,{','.join(map(str, range(1, 49)))}"
    with pytest.raises(CommandError, match="Say what it holds"):
        run("import_data", table)
    run("import_data", table, "--as=system-prices")
    assert prices() == {(15, number): number for number in range(1, 49)}


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("compensation unit_volume_kwh.csv", "must be in MWh"),
        ("compensation unit_price_per_kwh.csv", "must be in £/MWh"),
        ("import_data unit_price_eur.csv", "must be in £/MWh"),
        ("import_data rates_to_2022.csv kind_inflation_as_rate.csv", "the rate in force"),
        ("import_data settled_prices.csv kind_meter_export.csv", "“MPAN” and “kWh”"),
        ("import_data settled_prices.csv kind_market_index_no_provider.csv", "contradicts most"),
        ("import_data kind_rpi_percent_change.csv", "must be in plain numbers"),
        ("import_data time_cet.csv", "Missing: 10 January 2024 period 4 to"),
        ("import_data time_period_ending.csv", "Missing: 10 January 2024 period 4 to"),
        ("demand_control stack_b_o.csv", '"niv": "470.000",\n  "marginal_price": "55.'),
        ("demand_control stack_direction.csv", '"niv": "470.000",\n  "marginal_price": "55.'),
        ("demand_control stack_insights.json", '"niv": "470.333",\n  "marginal_price": "55.'),
        ("reallocate volumes_two_runs.csv --amount=300", "ALPHA,150.00\nBRAVO,150.00"),
        ("compensation claim_2024.csv --rates rates_to_2022.csv --paid-on=2024-12-02", "28860.13"),
        ("import_data gap_long_day_48_rows.csv", "period 49 to 29 October 2023 period 50"),
        ("import_data layout_ssp_only.csv", "2 added"),
        ("import_data layout_clock_columns.csv --as=system-prices", "96 added"),
        ("import_data ../data/prices/user_B1770_2018_local_times.csv", "17520 added"),
        ("import_data ../data/market-index/legacy_MID_2018-09-26.csv", "96 added"),
        ("volumes import_export_letters.csv", "2025-01-15,1,-5.000"),
        ("volumes import_only.csv", "2025-01-15,2,-6.000"),
        ("volumes b1610_end_time_only.csv", "2025-07-01,25,10.000"),
        ("volumes meter_0030_to_2400.csv", "2025-01-15,48,48.000"),
        ("volumes pn_date_disagrees.csv", "“SettlementDate” says “2025-02-03”"),
        ("import_data rate_changes.csv rate_month_averages.csv", "monthly or other averages"),
        ("reallocate shares_delivering.csv --amount=1000", "XALPHA,500.00\nXBRAVO,500.00"),
        ("import_data ../data/more/user_PHYBM_2022-03-19_27.csv", "1421 added"),
        (f"import_data {SINCE_1694} {SINCE_1975}", "869 added"),
        (f"import_data {SINCE_1975} {SINCE_1694}", "1 October 1694 to 8 May 2025"),
        ("demand_control ../data/stacks/insights_bid_stack_2026-07-20_15.json", '"niv": "-'),
    ],
)
def test_the_files_that_were_reported_give_their_stated_results(run, shared, line, said):
    words = [shared / "inputs" / w if w.endswith((".csv", ".json")) else w for w in line.split()]
    try:
        outcome = run(*words).out
    except CommandError as refusal:
        outcome = str(refusal)
    assert said in outcome
