from datetime import timedelta

import pytest
from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone

from p232site.accounts.models import Role
from p232site.audit.models import Entry
from p232site.files.actions.uploads import ALREADY_LOADED, process_table
from p232site.files.models import BackgroundRequest, Scan, StoredFile
from p232site.files.views import uploads
from pricing.imbalance.models import Exclusion
from tests.support.events import make_shutdown
from tests.support.jobs import run_jobs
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
    assert Exclusion.objects.count() == 2


def test_a_check_is_used_up_by_loading_it(operator, url, check):
    operator.post(url, confirmation(check), follow=True)
    Exclusion.objects.all().delete()  # so that the old preview is true again
    confirmed_again = operator.post(url, confirmation(check), follow=True)
    gone_back = operator.get(check.redirect_chain[-1][0], follow=True)
    for page in (confirmed_again, gone_back):
        assert ALREADY_LOADED in page.text
        assert "Nothing has been changed yet" not in page.text
    assert not Exclusion.objects.exists()


def test_a_queued_confirmation_loads_nothing_if_another_has_overtaken_it(
    operator, url, check, by_worker
):
    progress = operator.post(url, confirmation(check)).url
    cache.delete("heartbeat:worker")
    operator.post(url, confirmation(check), follow=True)
    Exclusion.objects.all().delete()
    run_jobs()
    assert ALREADY_LOADED in operator.get(progress, follow=True).text
    assert not Exclusion.objects.exists()


def test_each_check_and_load_is_audited(operator, url, check):
    operator.post(url, confirmation(check))
    entries = Entry.objects.filter(action="file.processed")
    assert [each.details["state"] for each in entries] == ["ready", "loaded"]
    assert {each.actor for each in entries} == {check.context["work"].owner}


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


def test_a_check_is_good_for_one_person_one_page_and_one_day(operator, url, check, client_for):
    sent = confirmation(check)
    assert NOT_YOURS in client_for(make_user(Role.SYSTEM_OPERATOR)).post(url, sent).text
    elsewhere = reverse("console:instructions_upload", args=[make_shutdown().pk])
    assert NOT_YOURS in operator.post(elsewhere, sent).text
    assert NOT_YOURS in operator.post(url, {"checked": "nonsense"}).text

    BackgroundRequest.objects.update(asked_at=timezone.now() - timedelta(hours=25))
    assert NOT_YOURS in operator.post(url, sent).text
    assert not Exclusion.objects.exists()


@pytest.mark.parametrize(("scan", "loaded"), [(Scan.INFECTED, 0), (Scan.WAITING, 2)])
def test_a_virus_stops_a_load_but_a_slow_scanner_does_not(
    operator, url, check, settings, scan, loaded
):
    settings.P232_CLAMAV = "never-asked"
    StoredFile.objects.update(scan=scan)
    operator.post(url, confirmation(check), follow=True)
    assert Exclusion.objects.count() == loaded


@pytest.fixture
def by_worker(monkeypatch):
    monkeypatch.setattr(uploads, "LARGE_BYTES", 0)
    cache.set("heartbeat:worker", timezone.now())


def test_a_check_is_not_shown_to_anyone_else(check, client_for):
    address = check.redirect_chain[-1][0]
    page = client_for(make_user(Role.SYSTEM_OPERATOR)).get(address, follow=True)
    assert "That check has expired" in page.text
    assert "Storm" in check.text
    assert "Storm" not in page.text


def test_a_double_click_on_a_large_file_queues_one_load(operator, url, check, by_worker):
    [progress] = {operator.post(url, confirmation(check)).url for _ in range(2)}
    assert operator.get(progress).status_code == 202
    run_jobs()
    assert "2 exclusions recorded" in operator.get(progress, follow=True).text


def test_a_load_is_undone_if_another_run_of_its_job_has_finished(operator, url, check, by_worker):
    operator.post(url, confirmation(check))
    waiting = BackgroundRequest.objects.filter(finished_at=None)
    work = waiting.get()
    waiting.update(finished_at=timezone.now())
    process_table(work)
    assert not Exclusion.objects.exists()


@pytest.mark.parametrize("step", ["check", "load"])
def test_the_worker_checks_the_senders_role_again(operator, url, check, by_worker, step):
    if step == "check":
        check_file(operator, url, FILE)
    else:
        operator.post(url, confirmation(check))
    work = BackgroundRequest.objects.get(finished_at=None)
    work.owner.role_grants.all().delete()
    run_jobs()
    work.refresh_from_db()
    assert list(work.outcome["problems"]) == ["This is no longer open to you."]
    assert not Exclusion.objects.exists()


def test_a_fourth_large_file_has_to_wait(operator, url, by_worker):
    pages = [check_file(operator, url, FILE) for _ in range(4)]
    assert [page.status_code for page in pages[:3]] == [202] * 3
    assert "You have 3 large files waiting" in pages[3].text
    assert StoredFile.objects.count() == 3
