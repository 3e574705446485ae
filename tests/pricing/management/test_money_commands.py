import json

import pytest
from django.core.management import CommandError, call_command

from p232site.files.tables import csv_bytes
from tests.support.payments import RATES_2024
from tests.support.service import own_environment, p232

LINES = "bm_unit,settlement_date,settlement_period,avoidable_cost,volume_mwh,price"
JANUARY = "T_EXAM-1,2024-01-10,20,1250000.00,300,80\nT_EXAM-1,2024-01-11,1,1000.00,300,80"


@pytest.fixture
def file(tmp_path):
    def write(content, name="input.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(tmp_path / name)

    return write


def test_compensation_gives_every_expected_figure(shared, file):
    rates = shared / "data/rates/boe_bank_rate_to_2025-12.csv"
    for case in json.loads((shared / "cases/compensation.json").read_text()):
        path = file(csv_bytes(list(case["lines"][0]), [[*row.values()] for row in case["lines"]]))
        options = [f"--rates={rates}", f"--paid-on={case['paid_on']}"] if case["paid_on"] else []
        result = json.loads(call_command("compensation", path, *options))
        assert result == {name: case[name] for name in ("net", "interest", "payable")}, case[
            "shows"
        ]


def test_reallocate_gives_every_expected_figure(shared, file):
    for case in json.loads((shared / "cases/reallocation.json").read_text()):
        path = file(csv_bytes(["party", "volume_mwh"], case["volumes"].items()))
        _, *rows = call_command("reallocate", path, f"--amount={case['amount']}").splitlines()
        assert dict(row.split(",") for row in rows) == case["charges"], case["shows"]


def test_both_run_with_no_database_and_an_estimated_date_is_said_to_be_one(file, tmp_path):
    environment = own_environment(tmp_path / "data")
    options = ["--rates", file(RATES_2024, "rates.csv"), "--paid-on", "2/12/2024"]
    result = p232("compensation", file(f"{LINES}\n{JANUARY}"), *options, environment=environment)
    assert json.loads(result.stdout)["interest"] == "51412.78"
    assert "for 2024-01-10 is estimated as 2024-02-08" in result.stderr

    volumes = file("party,volume_mwh\nBRAVO,-1\nALPHA,-0.5\nCHARLIE,-1\nALPHA,-0.5\n")
    result = p232("reallocate", volumes, "--amount", "£100", environment=environment)
    assert result.stdout == "party,amount\nALPHA,33.34\nBRAVO,33.33\nCHARLIE,33.33\n"
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (f"{LINES}\nT_A,2024-01-10,49,1,1,1", "input.csv, row 2: 10 January 2024 has no period 49"),
        (f"{LINES}\nT_A,2024-01-10,1,1,1,", "row 2: Price is blank"),
        (f"{LINES}\n{JANUARY}\n{JANUARY}", "row 4: T_EXAM-1 in 10 January 2024 period 20 is alr"),
        (f"{LINES},tlm\nT_A,2024-01-10,1,1,1,1,98", "row 2: TLM: “98” is more than 1.5"),
        (f"{LINES},buy_price\nT_A,2024-01-10,1,1,1,40,70", "row 2: With two prices"),
        (f"{LINES},ipd\nT_A,2024-01-10,1,9,1,1,2024-01-09", "row 2: Its Initial Payment Date is"),
        (f"{LINES}\nT_A,2023-01-10,1,9,1,1", "rates.csv: Bank Rate is not known for 8 February"),
    ],
)
def test_compensation_names_the_file_the_row_and_the_cause(file, content, problem):
    options = [f"--rates={file(RATES_2024, 'rates.csv')}", "--paid-on=2024-12-02"]
    with pytest.raises(CommandError, match=problem):
        call_command("compensation", file(content), *options)


def test_interest_needs_both_the_rates_and_the_date(file):
    with pytest.raises(CommandError, match="both --rates and --paid-on"):
        call_command("compensation", file(f"{LINES}\n{JANUARY}"), "--paid-on=2024-12-02")


def test_volumes_that_cancel_out_give_no_shares(file):
    with pytest.raises(CommandError, match="Its volumes add up to zero"):
        call_command("reallocate", file("party,volume_mwh\nALPHA,1\nBRAVO,-1"), "--amount=1")


@pytest.mark.parametrize("party", ["ALPHA.", "**ALPHA**", "ÁLPHA"])
def test_a_mistyped_party_id_does_not_become_a_second_party(file, party):
    with pytest.raises(CommandError, match=r"row 3: Party ID: .* is not a Party ID"):
        call_command("reallocate", file(f"party,volume_mwh\nALPHA,-1\n{party},-1"), "--amount=1")


def test_a_loss_multiplier_is_never_passed_over_in_silence(file, capsys):
    def net(heading):
        path = file(f"{LINES},{heading}\nT_A,2024-01-10,1,100,1,60,0.9")
        return json.loads(call_command("compensation", path))["net"]

    assert net("Transmission Loss Multiplier") == "46.00"
    assert net("Losses") == "40.00"
    assert capsys.readouterr().err == "Columns not used: “Losses”.\n"


def test_parties_are_told_apart_by_their_ids_rather_than_their_names(file):
    path = file("Party,Party ID,Volume\nAlpha Ltd,ALPHA,1\nAlpha Limited,ALPHA,3")
    assert call_command("reallocate", path, "--amount=1") == "party,amount\nALPHA,1.00\n"
