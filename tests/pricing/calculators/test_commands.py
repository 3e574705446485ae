import json

import pytest
from django.core.management import CommandError, call_command

STACK = "volume_mwh,price\n300,40\n200,55\n100,120\n50,900\n-180,20\n"


@pytest.fixture
def run(capsys):
    def command(*arguments):
        call_command(*map(str, arguments))
        return json.loads(capsys.readouterr().out)

    return command


@pytest.fixture
def stack(tmp_path):
    def write(text):
        (path := tmp_path / "stack.csv").write_text(text)
        return path

    return write


def test_disconnection_gives_every_expected_total(run, shared):
    files = {
        "planned": [],
        "unplanned": ["market-index/portal_MID_2024.csv"],
        "deenergisation": [
            "market-index/portal_MID_2024.csv",
            "prices/portal_sspsbpniv_2019-01_2025-06.csv",
        ],
    }
    for case in json.loads((shared / "cases/interruption.json").read_text()):
        kind, total = case.pop("kind"), case.pop("total")
        options = [f"--{name.replace('_', '-')}={value}" for name, value in case.items()]
        paths = [shared / "data" / name for name in files[kind]]
        assert run("disconnection", kind, *paths, *options)["total"] == total


def test_the_2011_intertrip_rates_follow_from_the_real_index(run, shared):
    result = run(
        *("disconnection", "intertrip", shared / "data/rates/ons_rpi_chaw_2021-12.csv"),
        *("--from=2011-11-30T10:00", "--to=2011-11-30T10:30", "--mw=660", "--category=2"),
    )
    assert result["lines"][0]["amount"] == "488188.98"
    assert "£36,778.20 for a 365-day year" in result["notes"][1]


@pytest.mark.parametrize(
    ("option", "cause"),
    [("--mw=-5", "--mw"), ("--to=2024-10-27T01:30", "happens twice"), ("--mw=1", "yearly tariff")],
)
def test_disconnection_names_a_bad_input(run, option, cause):
    with pytest.raises(CommandError, match=cause):
        run(
            "disconnection",
            "planned",
            "--from=2024-06-03T08:00",
            "--to=2024-06-04T08:00",
            "--mw=1",
            option,
        )


@pytest.mark.parametrize(
    ("more_rows", "volume", "niv", "marginal_price"),
    [
        ("", "0", "470.000", "55.00000"),
        ("", "150", "620.000", "900.00000"),
        ("-500,15\n", "0", "-30.000", None),
        ("-500,15\n", "400", "370.000", "55.00000"),
        ("-470,15\n", "0", "0.000", None),
    ],
)
def test_demand_control_finds_the_marginal_price(
    run, stack, more_rows, volume, niv, marginal_price
):
    result = run("demand_control", stack(STACK + more_rows), "--volume", volume)
    assert (result["niv"], result["marginal_price"]) == (niv, marginal_price)


def test_demand_control_gives_the_mean_and_both_ways_of_paying_offers(run, stack):
    result = run("demand_control", stack(STACK))
    assert result["mean_price"] == "45.42553"  # 300 MWh at £40 and 170 at £55
    assert (result["paid_as_offered"], result["paid_at_marginal"]) == ("80000.00", "35750.00")


def test_only_a_demand_control_period_has_a_marginal_price(run, stack):
    rows = "1/2/2024,35,100,50,20\n1/2/2024,35,-10,5,\n1/2/2024,36,100,60,\n"
    periods = run("demand_control", stack(f"date,period,volume,price,demand control\n{rows}"))
    assert [(p["niv"], p["marginal_price"]) for p in periods["periods"]] == [
        ("110.000", "50.00000"),
        ("100.000", None),
    ]


def test_periods_need_no_date_but_are_never_run_together(run, stack):
    periods = run("demand_control", stack("period,volume,price\n2,5,50\n1,7,60\n"))["periods"]
    assert [(p["period"], p["niv"]) for p in periods] == [
        ("Period 1", "7.000"),
        ("Period 2", "5.000"),
    ]
    with pytest.raises(CommandError, match=r"row 3.*blank"):
        run("demand_control", stack("period,volume,price\n2,5,50\n,7,60\n"))


@pytest.mark.parametrize(
    ("row", "cause"), [("1,Offer,-4,20", "an offer's positive"), ("99,Offer,1,1", "period 99")]
)
def test_a_stack_that_contradicts_itself_is_refused(run, stack, row, cause):
    with pytest.raises(CommandError, match=f"row 3: .*{cause}"):
        run("demand_control", stack(f"period,type,volume,price\n1,Offer,100,50\n{row}"))
