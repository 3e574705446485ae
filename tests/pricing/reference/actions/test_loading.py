import json
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command
from django.utils import timezone

from p232site.accounts.models import Role
from p232site.audit.models import Entry
from p232site.core.business_days import bank_holidays
from p232site.market.models import BMUnit, CalendarOverride, Party
from pricing.reference.actions.loading import load_files, load_prices, load_readings
from pricing.reference.models import Load, Revision, SystemPrice
from pricing.reference.queries import figures
from pricing.reference.readers import read_files
from pricing.reference.signals import reference_data_changed
from tests.support.people import make_user
from tests.support.reference import DAY, counts, load, price_file, price_rows

pytestmark = pytest.mark.django_db

OLD = price_file(price_rows(sell="50"))
NEW = price_file([[DAY, 1, 45, 46], *price_rows(sell="50")[1:]])
INSIGHTS = price_file([[DAY, 1, 99, 99], *price_rows(sell="50")[1:]], insights=True)


def first_price():
    return figures.stored_prices(DAY, DAY)[DAY, 1]


def import_data(*arguments):
    output = StringIO()
    call_command("import_data", *map(str, arguments), stdout=output)
    return output.getvalue()


def test_a_revised_price_keeps_its_old_value_and_source():
    assert counts(*load(OLD, name="old.csv")) == (48, 0, 0, 0)
    assert counts(*load(NEW, name="new.csv")) == (0, 1, 47, 0)
    prices = figures.stored_prices(DAY, DAY)
    assert prices[DAY, 1][:2] == (45, 46)
    assert [prices[DAY, n].source.split(",")[0] for n in (1, 2)] == ["new.csv", "old.csv"]
    kept = Revision.objects.values_list("item", "before", "earlier_load__name", "load__name")
    assert kept.get() == ("15 April 2024 period 1", "sell 50, buy 50", "old.csv", "new.csv")


@pytest.mark.parametrize(
    "files", [[OLD], [OLD, NEW], [INSIGHTS, OLD], [OLD, NEW, INSIGHTS]], ids=len
)
def test_repeating_a_load_changes_nothing(files):
    def everything():
        return [list(model.objects.values()) for model in (SystemPrice, Load, Revision, Entry)]

    load(*files)
    before = everything()
    assert {counts(report)[:2] for report in load(*files)} == {(0, 0)}
    assert everything() == before


def test_insights_replaces_a_settled_price_only_when_told_to():
    load(OLD)
    (report,) = load(INSIGHTS)
    assert (counts(report), first_price().sell) == ((0, 0, 47, 1), 50)
    assert report["differences"] == [
        ["15 April 2024 period 1", "sell 50, buy 50", "sell 99, buy 99"]
    ]
    load_readings(
        readings=read_files([INSIGHTS]), replace_settled=True, by=None, now=timezone.now()
    )
    assert first_price().sell == 99


def test_a_price_from_insights_is_settled_once_the_portal_agrees():
    load(price_file(insights=True))
    assert counts(*load(OLD)) == (0, 0, 48, 0)
    load(INSIGHTS)
    assert first_price().sell == 50


def test_a_failed_import_changes_nothing_and_names_every_fault(tmp_path):
    files = {
        "good": OLD,
        "late": price_file([[DAY, 49, 1, 1]]),
        "nan": OLD.replace(b"50", b"NaN", 1),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    with pytest.raises(CommandError, match=r"late, row 2: .* no period 49.*\nnan, row 2: .*NaN"):
        import_data(*(tmp_path / name for name in files))
    assert not SystemPrice.objects.exists()


def test_a_failure_after_the_rows_are_written_undoes_them():
    def fail(**arguments):
        raise RuntimeError

    reference_data_changed.connect(fail)
    try:
        with pytest.raises(RuntimeError):
            load(OLD)
    finally:
        reference_data_changed.disconnect(fail)
    assert not SystemPrice.objects.exists()


def test_the_command_reports_counts_and_gaps_and_can_do_a_dry_run(tmp_path):
    path = tmp_path / "gaps.csv"
    path.write_bytes(price_file([*price_rows()[:46], *price_rows(date(2024, 4, 17))[1:]]))
    output = import_data(path, "--dry-run")
    assert "93 added, 0 revised, 0 unchanged, 0 skipped" in output
    assert "Missing: 15 April 2024 period 47 to 17 April 2024 period 1." in output
    assert not SystemPrice.objects.exists()


def test_only_the_secretariat_loads_data():
    with pytest.raises(PermissionDenied):
        load_files([OLD], by=make_user(Role.SYSTEM_OPERATOR), now=timezone.now())
    prices = {(DAY, 1): (Decimal(1), Decimal(2))}
    load_prices(prices, source="Generated", by=make_user(Role.SECRETARIAT), now=timezone.now())
    assert first_price()[:2] == (1, 2)


def test_a_unit_can_change_hands_and_keeps_what_a_later_file_leaves_out():
    load(b"BM Unit ID,BMU Name,Party ID,Party Name,GC\nT_EXAM-1,One,EXAM,Example Power,500.5")
    moved = b"BM Unit,Lead Party\nt_exam-1,OTHER"
    assert counts(*load(moved)) == (0, 1, 0, 0)
    assert counts(*load(moved)) == (0, 0, 1, 0)
    unit = BMUnit.objects.get()
    assert (unit.name, unit.generation_capacity_mw) == ("One", Decimal("500.5"))
    assert unit.lead_party.code == "OTHER"
    assert dict(Party.objects.values_list("code", "name")) == {
        "EXAM": "Example Power",
        "OTHER": "OTHER",
    }


def test_published_holidays_amend_the_calendar_but_not_the_secretariats_own_dates():
    moved, declared, own = date(2030, 5, 6), date(2030, 5, 8), date(2030, 6, 5)
    CalendarOverride.objects.create(day=own, is_business_day=True, reason="The Panel said so")
    days = {*bank_holidays(2030), declared, own} - {moved}
    content = {
        "scotland": {"events": [{"title": "2nd January", "date": "2030-01-02"}]},
        "england-and-wales": {"events": [{"title": "Holiday", "date": str(day)} for day in days]},
    }
    (report,) = load(json.dumps(content).encode())
    assert CalendarOverride.calendar().overrides == {moved: True, declared: False, own: True}
    assert "8 May 2030 stops being a Business Day." in report["notes"]


def test_rates_and_payment_dates_can_be_looked_up():
    load(
        b"Date Changed,Rate\n03 Aug 23,5.25",
        b"Month,RPI\nMarch 2005,190.5",
        b"Settlement Date,Run,Payment Date\n15/04/2024,SF,14/05/2024\n15/04/2024,R1,12/06/2024",
        b"Date,Period,Market Index Price,Volume\n15/04/2024,1,36.51,10",
    )
    assert figures.bank_rates() == [(date(2023, 8, 3), Decimal("5.25"))]
    assert figures.rpi() == {date(2005, 3, 1): Decimal("190.5")}
    assert figures.initial_payment_dates([DAY, date(2024, 4, 16)]) == {DAY: date(2024, 5, 14)}
    assert figures.market_index_prices(DAY, DAY) == {(DAY, 1): Decimal("36.51")}


@pytest.mark.parametrize(
    ("pattern", "added", "skipped"),
    [
        ("prices/portal_bestview_2001.xls", 2016, 0),
        ("prices/bmreports_xml_2015/*", 1582, 0),
        ("prices/insights_*periods.json", 96, 0),
        ("prices/insights_web_2016-01.csv", 336, 0),
        ("prices/insights_web_2025-06.csv", 337, 0),
        ("prices/legacy_DERSYSDATA_*", 18, 0),
        ("prices/legacy_B1770_*", 1, 1),
        ("prices/user_B1770_day_pandas.csv", 48, 0),
        ("market-index/portal_*", 35_136, 0),
        ("bm-units/portal_*", 5391, 0),
        ("bm-units/insights_*", 2671, 62),
        ("rates/boe_*", 258, 0),
        ("rates/ons_*", 419, 173),
        ("calendar/*", 140, 0),
    ],
)
def test_each_published_file_loads_unedited(shared, pattern, added, skipped):
    reports = load_files(sorted((shared / "data").glob(pattern)), by=None, now=timezone.now())
    assert tuple(map(sum, zip(*map(counts, reports), strict=True))) == (added, 0, 0, skipped)
    assert Party.objects.count() == {5391: 358, 2671: 343}.get(added, 0)


@pytest.mark.slow
def test_the_portals_later_file_revises_501_prices(shared):
    later, earlier = sorted((shared / "data/prices").glob("portal_sspsbpniv_*"))
    assert ": 54912 added, 0 revised" in import_data(earlier)
    assert ": 57598 added, 501 revised, 54411 unchanged" in import_data(later)
    assert SystemPrice.objects.count() == 112_510
    revision = Revision.objects.get(item="13 April 2021 period 38")
    assert (revision.before, revision.after) == ("sell 171, buy 171", "sell 45, buy 45")
