"""None of these may touch the database: pytest-django would refuse it."""

import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command


def deadline(*arguments):
    output = StringIO()
    call_command("deadline", *arguments, stdout=output)
    return output.getvalue()


def test_it_gives_every_expected_date(shared):
    cases = json.loads((shared / "cases/deadlines.json").read_text())
    given = [deadline(case["kind"], case["ended"]) for case in cases]
    assert given == [f"{case['deadline']}\n" for case in cases] != []


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["black-start", "2025-01-25"], "2025-02-21"),
        (["black-start", "2022-09-01"], "2022-09-30"),  # the State Funeral
        (["black-start", "11/12/2026"], "2027-01-13"),
        (["black-start", "2025-01-24", "--holiday", "2025-02-03"], "2025-02-24"),
        (["fuel-security", "2026-10-26"], "2026-12-25"),
    ],
)
def test_it_counts_from_the_day_after_the_event(arguments, expected):
    assert deadline(*arguments) == f"{expected}\n"


@pytest.mark.parametrize("ended", ["2025-02-30", "soon", "9999-12-31"])
def test_a_bad_date_is_named(ended):
    with pytest.raises(CommandError, match=ended):
        deadline("black-start", ended)
