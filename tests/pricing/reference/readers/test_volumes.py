import csv
import json
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command

from p232site.core.errors import Refused
from pricing.reference.models import MeteredVolume, Revision
from pricing.reference.readers import read_file, read_volumes
from pricing.rules.volumes import Baseline, Published
from tests.support.reference import counts, load

PLACE = ("T_X-1", date(2025, 7, 1), 1)
RAMPS = "Dataset,BM Unit,Time from (UTC),Level from,Time to (UTC),Level to"


@pytest.fixture(autouse=True, params=[0, 1_000_000], ids=["packed", "plain"])
def either_way(request, monkeypatch):
    monkeypatch.setattr("pricing.reference.readers.volumes._MOST_UNPACKED", request.param)


def metered(*rows):
    lines = (f"\nT_X-1,2025-07-01,1,{row}" for row in rows)
    return f"BM Unit,Date,Period,Metered volume,Run{''.join(lines)}".encode()


def ramps(*rows, dataset="PN"):
    lines = (f"\n{dataset},T_X-1,2025-06-30 {a},{b},2025-06-30 {c},{d}" for a, b, c, d in rows)
    return f"{RAMPS}{''.join(lines)}".encode()


def test_a_notified_volume_is_the_area_under_its_lines_period_by_period():
    found = read_volumes([ramps(("23:00", 0, "23:45", 90), ("23:45", 90, "23:59", 90))])
    assert found == {PLACE: Published(notified=15), (*PLACE[:2], 2): Published()}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ramps(("23:00", 1, "23:30", 1), ("23:10", 2, "23:30", 2)), "two notifications"),
        (ramps(("23:30", 1, "23:00", 1)), "must end after it starts"),
        (ramps(("23:00", 1, "23:30", 1), dataset="MELS"), "None of its rows can be used"),
        (metered("1,SF", "2,SF"), "where it is different"),
        (metered("1,XX"), "is not one of II, SF"),
        (b"BM Unit ID,Settlement Date,SP,Quantity (MW)\nT_X-1,2025-07-01,1,5", "must be in MWh"),
        (b"Time Series ID,BM Unit ID,Date,SP,Quantity\n7,T_X-1,2025-07-01,1,5", "to be in MW"),
    ],
)
def test_a_wrong_file_of_volumes_is_refused(content, cause):
    with pytest.raises(Refused, match=cause):
        read_file(content)


def test_date_and_period_place_a_row_however_its_end_time_is_written():
    content = b"BmUnit,SettlementDate,SettlementPeriod,HalfHourEndTime,Quantity\n"
    content += b"T_X-1,2025-07-01,1,06/30/2025 23:30:00,-1.5"
    assert read_volumes([content]) == {PLACE: Published(Decimal("-1.5"))}


def test_repeats_and_earlier_runs_are_counted_and_a_disagreement_names_both_rows():
    reading = read_file(metered("1,II", "2,SF", "2,SF", "3,II", ","))
    assert dict(reading.values) == {(*PLACE[1:], PLACE[0]): (2, "SF")}
    assert reading.notes[-3:] == [
        "Rows with no BM Unit or figure, or not of B1610: 1 skipped.",
        "Figures that a later Settlement Run replaces: 2 skipped.",
        "Exact repeats: 1 skipped.",
    ]
    with pytest.raises(Refused, match=r"^[^\n]*row 4: T_X-1 .* is also in row 3, [^\n]*$"):
        read_file(metered("1,II", "2,SF", "3,SF"))


def test_no_data_gives_no_suggestion():
    assert Published(Decimal(5)).suggested(Baseline.NOTIFIED) is None
    assert Published(notified=Decimal(5)).suggested(Baseline.ZERO) is None


@pytest.mark.django_db
def test_a_later_run_replaces_an_earlier_one_and_never_the_reverse():
    assert read_volumes([metered("2,R1", "1,SF"), metered("3,II")])[PLACE] == (2, "R1", None)
    load(metered("1,SF"))
    assert counts(load(metered("1,R1"))[0]) == (0, 0, 1, 0)
    assert counts(load(metered("2,RF"))[0]) == (0, 1, 0, 0)
    assert counts(load(metered("3,R3"), metered("4,"))[0]) == (0, 0, 0, 1)
    assert MeteredVolume.objects.values_list("volume", "run").get() == (2, "RF")
    assert Revision.objects.get().before == "1 MWh, run R1"


def test_the_real_files_have_their_stated_counts(shared):
    files = sorted((shared / "data/volumes").iterdir())
    readings = {file.name: read_file(file) for file in files}
    assert [len(each.values) for each in readings.values()][:4] == [3, 336, 336, 3]
    physical = readings["legacy_physical_2022-03-19_27.csv"]
    assert len({*physical.values, *physical.incomplete}) == 1421
    assert not any(each.guess for each in readings.values())


def test_the_expected_volumes_hold(shared):
    def volumes(*options):
        output = StringIO()
        call_command("volumes", *(shared / "data/volumes").iterdir(), *options, stdout=output)
        return list(csv.DictReader(output.getvalue().splitlines()))

    plain, less = volumes(), volumes("--baseline=notified")
    for row, other in zip(plain, less, strict=True):
        assert row["volume_mwh"] == row["metered_mwh"]
        row["less_notified_mwh"] = other["volume_mwh"]
    cases = [c for c in json.loads((shared / "cases/volumes.json").read_bytes()) if "bm_unit" in c]
    assert len(cases) == 6
    for case in cases:
        unit, day, period = case.pop("bm_unit"), case.pop("day"), str(case.pop("period", ""))
        rows = [r for r in plain if (r["bm_unit"], r["settlement_date"]) == (unit, day)]
        rows = [r for r in rows if period in ("", r["settlement_period"])]
        assert rows
        for name, expected in case.items():
            figures = [Decimal(row[name]) for row in rows if row[name]]
            assert (str(sum(figures)) if figures else None) == expected
