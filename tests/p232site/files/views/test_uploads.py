import time

import pytest
from django.core.signing import TimestampSigner, b62_encode
from django.urls import reverse

from p232site.accounts.models import Role
from p232site.files.models import Scan, StoredFile
from pricing.imbalance.models import Exclusion
from tests.support.events import make_shutdown
from tests.support.people import make_user
from tests.support.uploads import check_file, confirmation, load_file

FILE = b"Day;From;To;Why;Desk\n9/6/2024;;;Storm;North\n8/6/2024;34;37;Trip;South\n"
NOT_YOURS = "That check has expired, or is not yours"


@pytest.fixture
def url():
    return reverse("console:exclusions_upload")


@pytest.fixture
def operator(db, client_for):
    return client_for(make_user(Role.SYSTEM_OPERATOR))


@pytest.fixture
def check(operator, url):
    return check_file(operator, url, FILE)


def test_a_file_is_shown_as_it_was_understood_and_loaded_only_once_confirmed(operator, url, check):
    for shown in [
        "table.csv has 2 rows",
        "2 exclusions would be recorded",
        "<dt>Reason</dt><dd>From “Why”",
        "<dt>Columns not used</dt><dd>Desk",
        "separated by semicolons",
        "<td>3</td><td>8 June 2024</td><td>34</td><td>37</td><td>Trip</td>",
    ]:
        assert shown in check.text
    assert not Exclusion.objects.exists()

    assert "2 exclusions recorded" in operator.post(url, confirmation(check), follow=True).text
    operator.post(url, confirmation(check), follow=True)
    assert Exclusion.objects.count() == 2


def test_a_file_that_is_refused_is_not_kept(operator, url):
    assert "row 3" in check_file(operator, url, FILE.replace(b"37", b"49")).text
    assert not StoredFile.objects.exists()


def test_a_check_is_shown_again_if_its_effect_has_changed(operator, url, check):
    load_file(operator, url, FILE.partition(b"8/6")[0])
    again = operator.post(url, confirmation(check), follow=True)
    assert "The records have changed" in again.text
    assert "1 exclusion would be recorded. 1 is already on record" in again.text
    assert Exclusion.objects.count() == 1

    operator.post(url, confirmation(again))
    assert Exclusion.objects.count() == 2


def test_a_check_is_good_for_one_person_one_page_and_one_day(
    operator, url, check, client_for, monkeypatch
):
    sent = confirmation(check)
    assert NOT_YOURS in client_for(make_user(Role.SYSTEM_OPERATOR)).post(url, sent).text
    elsewhere = reverse("console:instructions_upload", args=[make_shutdown().pk])
    assert NOT_YOURS in operator.post(elsewhere, sent).text
    assert NOT_YOURS in operator.post(url, {"checked": "nonsense"}).text

    two_days_ago = time.time() - 2 * 24 * 60 * 60
    with monkeypatch.context() as patch:
        patch.setattr(TimestampSigner, "timestamp", lambda _: b62_encode(int(two_days_ago)))
        old = check_file(operator, url, FILE)
    assert NOT_YOURS in operator.post(url, confirmation(old)).text
    assert not Exclusion.objects.exists()


@pytest.mark.parametrize(("scan", "loaded"), [(Scan.INFECTED, 0), (Scan.WAITING, 2)])
def test_a_virus_stops_a_load_but_a_slow_scanner_does_not(
    operator, url, check, settings, scan, loaded
):
    settings.P232_CLAMAV = "never-asked"
    StoredFile.objects.update(scan=scan)
    operator.post(url, confirmation(check), follow=True)
    assert Exclusion.objects.count() == loaded
