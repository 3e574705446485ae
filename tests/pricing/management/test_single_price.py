import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command


def run(*arguments):
    out = StringIO()
    call_command("single_price", *map(str, arguments), stdout=out)
    heading, *rows = out.getvalue().splitlines()
    assert heading == "settlement_period,price"
    numbers, prices = zip(*(row.split(",") for row in rows), strict=True)
    assert numbers == tuple(str(n) for n in range(1, len(rows) + 1))
    return list(prices)


@pytest.fixture
def two_days(tmp_path):
    rows = [f"{day}/10/2024,{n},{n},{n + day}" for day in (24, 25) for n in range(1, 49)]
    path = tmp_path / "prices.csv"
    heading = "Settlement Date,Settlement Period,System Sell Price,System Buy Price"
    path.write_text("\n".join([heading, *rows]))
    return path


@pytest.mark.slow
def test_real_prices_give_every_expected_figure(shared):
    cases = json.loads((shared / "cases/single-price.json").read_text())
    assert len(cases) > 10
    for case in cases:
        options = [f"--{name}={case[name]}" for name in ("start", "day", "days", "method")]
        options += [f"--exclude={text}" for text in case["exclude"]]
        files = sorted((shared / "data").glob(case["files"]))
        assert run(*files, *options) == case["prices"], case["shows"]


def test_a_long_day_has_fifty_prices(two_days):
    prices = run(two_days, "--start=2024-10-26", "--day=2024-10-27", "--days=2", "--multiplier=2")
    assert prices[:7] == [f"{24.5 + 2 * n:.5f}" for n in (1, 2, 3, 4, 3, 4, 5)]
    assert len(prices) == 50


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--exclude=2024-10-25:7", "no system price for 23 October 2024 period 7"),
        ("--days=3", "48 of the periods needed. The first is 23 October 2024 period 1 "),
        ("--exclude=2024-10-25:49", "25 October 2024 has no period 49"),
        ("--exclude=2024-10-25:0", "25 October 2024 has no period 0"),
        ("--exclude=2024-10-25:9-3", "the last period comes before the first"),
        ("--exclude=2024-10-25:noon", "Write --exclude like"),
        ("--day=2024-10-25", "before the event starts"),
        ("--day=2024-02-30", "not a real date"),
        ("--start=0001-01-01", "Check the year"),
        ("--days=0", "from 1 to 366"),
    ],
)
def test_bad_input_is_refused_with_its_cause(two_days, option, cause):
    with pytest.raises(CommandError, match=cause):
        run(two_days, "--start=2024-10-26", "--days=2", option)


def test_two_downloads_need_agree_only_about_the_prices_used(two_days, tmp_path):
    (revised := tmp_path / "revised.csv").write_text("Date,Period,Price\n24/10/2024,1,999")
    assert run(two_days, revised, "--start=2024-10-26", "--days=1")[0] == "13.50000"
    with pytest.raises(CommandError, match="disagree about 24 October 2024 period 1"):
        run(two_days, revised, "--start=2024-10-26", "--days=2")
