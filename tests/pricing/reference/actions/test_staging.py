"""Volumes are written a few at a time, but appear all at once."""

import random
from itertools import count, product

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from p232site.accounts.models import Role
from p232site.files.actions.uploads import STALE
from p232site.files.tables import csv_bytes
from pricing.reference.actions import staging
from pricing.reference.documents import planned
from pricing.reference.documents.load_reports import report
from pricing.reference.models import Load, MeteredVolume, Revision, Upload
from pricing.reference.queries.load_plans import plan_loading
from pricing.reference.queries.volumes import published_volumes
from pricing.reference.readers import read_file
from tests.support.jobs import run_jobs
from tests.support.people import make_user
from tests.support.reference import DAY, counts, load, price_file

UNITS = ["T_A-1", "T_B-1", "T_C-1"]
PLACES = list(product(UNITS, [DAY], range(1, 6)))


@pytest.fixture(autouse=True)
def small_steps(db, monkeypatch):
    monkeypatch.setattr(planned, "_ROWS_IN_A_PART", 5)
    monkeypatch.setattr(staging, "_ROWS_IN_A_TURN", 3)


@pytest.fixture
def meanwhile(monkeypatch):
    """Call something once, just after a load's first few rows are written."""

    def arrange(interruption):
        insert, steps = staging._insert, count(1)

        def insert_then_interrupt(*arguments):
            insert(*arguments)
            if next(steps) == 2:
                interruption()

        monkeypatch.setattr(staging, "_insert", insert_then_interrupt)

    return arrange


def file_of(rows, heading="Metered volume"):
    return csv_bytes(["BM Unit", "Date", "Period", "Run", heading], rows)


def volumes(mwh, run="SF", places=PLACES):
    return file_of([*place, run, mwh] for place in places)


def seen():
    figures = sorted(each.metered for each in published_volumes(UNITS, DAY, DAY).values())
    return figures, *(model.objects.count() for model in (MeteredVolume, Revision, Load))


def stored():
    return MeteredVolume._base_manager.count(), Revision._base_manager.count()


def crash():
    raise KeyboardInterrupt


def test_a_load_that_dies_half_way_is_never_seen_and_the_next_clears_it_away(meanwhile):
    load(volumes(1))
    meanwhile(crash)
    with pytest.raises(KeyboardInterrupt):
        load(volumes(2))
    run_jobs()
    assert (seen(), stored()) == (([1] * 15, 15, 0, 1), (20, 5))

    assert counts(load(volumes(3))[0]) == (0, 15, 0, 0)
    assert seen() == ([3] * 15, 15, 15, 2)
    run_jobs()
    assert (seen(), stored()) == (([3] * 15, 15, 15, 2), (15, 15))
    assert not staging.has_hidden_rows()


@pytest.mark.parametrize(
    ("other", "expected"),
    [(volumes(9, "RF", PLACES[:1]), [2] * 14 + [9]), (price_file(), [2] * 15)],
    ids=["volumes", "prices"],
)
def test_a_load_that_another_overtakes_starts_again_and_is_the_latest(meanwhile, other, expected):
    load(volumes(1))
    meanwhile(lambda: load(other, name="other.csv"))
    load(volumes(2), name="ours.csv")
    run_jobs()
    assert seen()[0] == expected
    assert [each.name for each in Load.objects.all()[:2]] == ["ours.csv", "other.csv"]
    assert stored() == (15, 15)


def test_an_upload_whose_preview_is_overtaken_while_it_is_written_asks_again(meanwhile, client_for):
    load(volumes(1))
    secretary = client_for(make_user(Role.SECRETARIAT))
    files = {"uploads": SimpleUploadedFile("volumes.csv", volumes(2))}
    page = secretary.post(reverse("console:reference_load"), files).url
    meanwhile(lambda: load(volumes(7, places=PLACES[-1:])))
    secretary.post(page)
    assert (Upload.objects.get().problems, seen()[0]) == ([STALE], [1] * 14 + [7])
    secretary.post(page)
    assert (Upload.objects.get().state, seen()[0]) == ("loaded", [2] * 15)


@pytest.mark.parametrize("seed", range(5))
def test_loading_in_parts_gives_what_planning_the_whole_files_says(seed):
    chance, expected = random.Random(seed), {}
    for _ in range(4):
        files = [
            file_of(
                [*place, chance.choice(["SF", "R1"]), chance.randint(1, 2)]
                for place in sorted(chance.sample(PLACES, 12))
            )
            for _ in range(chance.randint(1, 3))
        ]
        plans = plan_loading([read_file(each, name="example.csv") for each in files])
        assert load(*files) == list(map(report, plans))
        for plan in plans:
            expected |= plan.added | plan.writes
        if chance.random() < 0.5:
            run_jobs()
        rows = MeteredVolume.objects.values_list("day", "period", "bm_unit", "volume", "run")
        assert sorted(rows) == sorted(key + value for key, value in expected.items())


def test_a_guess_is_doubted_for_what_it_contradicts_in_the_whole_file():
    load(volumes(1))

    def doubts(differing):
        rows = [[*place, "SF", 2 if at < differing else 1] for at, place in enumerate(PLACES)]
        return planned.Planned([read_file(file_of(rows, "Volume"))]).plans()[0].doubts

    assert not doubts(7)
    assert doubts(8) == ["It contradicts most of the figures it overlaps."]
