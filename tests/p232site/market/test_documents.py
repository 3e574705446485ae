from datetime import UTC, datetime

import pytest
from django.urls import reverse

from p232site.accounts.models import Role
from p232site.files.tables import csv_bytes
from p232site.jobs.models import Mail
from tests.support.events import make_shutdown
from tests.support.people import make_party, make_signatory, make_unit, make_user
from tests.support.uploads import check_file, load_file

HEADINGS = ["BMU ID", "Grid Code", "Start", "End"]
SPAN = ("27/10/2024 01:00 BST", "27/10/2024 01:30 GMT")


@pytest.fixture
def event(db):
    make_unit(make_party(), "T_EXAM-1")
    return make_shutdown(began_at=datetime(2024, 10, 26, 23, tzinfo=UTC), periods=8)


@pytest.fixture
def operator(client_for):
    return client_for(make_user(Role.SYSTEM_OPERATOR))


def upload(client, event, content, name="instructions.csv"):
    url = reverse("console:instructions_upload", args=[event.pk])
    return load_file(client, url, content, name).text


def test_provisions_are_recognised_and_those_that_do_not_count_are_marked(event, operator):
    written = ["bc2.9.1.2 (e)(i)", "BC2.9.1.2(e)(ii)", "Grid Code OC9.4.7.4(b)", "BC2.7", "BC2.75"]
    page = upload(operator, event, csv_bytes(HEADINGS, [("t_exam-1", w, *SPAN) for w in written]))
    assert "5 instructions recorded. 1 does not count in full" in page
    counted = {each.basis: len(each.qualifying_periods()) for each in event.instructions.all()}
    assert counted == {"BC2.9.1.2(e)(i)": 3, "BC2.9": 3, "OC9.4.7.4": 3, "BC2.7": 3, "other": 0}

    for ending in ("csv", "xlsx"):
        export = operator.get(reverse("console:instructions_export", args=[event.pk, ending]))
        again = upload(operator, event, export.content, f"again.{ending}")
        assert "0 instructions recorded. 5 were already on record." in again


def test_every_wrong_row_is_named_and_nothing_is_recorded(event, operator):
    rows = [
        ("T_EXAM-1", "BC2.9", *SPAN),
        ("T_EXAM-9", "BC2.9", *SPAN),
        ("T_EXAM-1", "BC29", *SPAN),
        ("T_EXAM-1", "BC2.9", *reversed(SPAN)),
    ]
    page = upload(operator, event, csv_bytes(HEADINGS, rows))
    assert "instructions.csv, row 3: The BM Unit register has no T_EXAM-9." in page
    assert "“BC29” is not a Grid Code provision." in page
    assert "row 5: The instruction to T_EXAM-1 must end after it starts." in page
    assert not event.instructions.exists()


def test_only_the_lead_party_hears_of_an_instruction_recorded_after_the_event(event, operator):
    party = make_party()
    person, _ = make_signatory(party), make_signatory(make_party())
    upload(operator, event, csv_bytes(HEADINGS, [(make_unit(party).code, "BC2.9", *SPAN)]))
    mail = Mail.objects.filter(key__startswith="instructions:")
    assert [each.recipient for each in mail] == [person.email]


def check(client, event, *rows, headings=HEADINGS):
    url = reverse("console:instructions_upload", args=[event.pk])
    return check_file(client, url, csv_bytes(headings, rows)).text


def test_the_check_says_what_would_not_count_and_suspects_the_month_is_first(db, operator):
    make_unit(make_party(), "T_EXAM-1")
    event = make_shutdown(began_at=datetime(2024, 11, 10, 8, tzinfo=UTC), periods=12)
    page = check(operator, event, ("T_EXAM-1", "BC2.9", "11/10/2024 9:00 AM", "11/10/2024 1:00 PM"))
    assert "1 would not count in full: T_EXAM-1 from 11 October 2024 at 09:00 BST. It lies" in page
    assert "seem to have the month first" in page
    assert not event.instructions.exists()


def test_the_check_compares_the_files_lead_party_with_the_registers(event, operator):
    unit, other = make_unit(make_party("OWNER")), make_party("RIVAL")
    headings = [*HEADINGS, "Lead Party"]
    for own in ("owner", unit.lead_party.name):
        row = (unit.code, "BC2.9", *SPAN, own)
        assert "Check these first" not in check(operator, event, row, headings=headings)
    page = check(operator, event, (unit.code, "BC2.9", *SPAN, other.name), headings=headings)
    assert "which is another Party&#x27;s name (RIVAL)" in page
