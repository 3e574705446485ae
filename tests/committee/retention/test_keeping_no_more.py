import os
from datetime import timedelta

import pytest
from django.conf import settings
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import timezone

from claims.actions.drafts import discard_draft
from claims.actions.evidence import remove_evidence
from committee.retention.actions import evidence
from committee.retention.actions.erasure import erase_person
from committee.retention.actions.sweep import sweep
from p232site.accounts.models import Role
from p232site.core.errors import Refused
from p232site.files.actions.storage import store_file
from p232site.files.models import StoredFile
from p232site.jobs.models import Job, Mail
from p232site.operations.backups.taking import take_backup
from p232site.operations.queries import verify
from p232site.people.actions.access import close_account, reopen_account
from tests.routes.world import build_world
from tests.support import casework, claims, payments
from tests.support.browser import assert_accessible, follow, press
from tests.support.jobs import run_jobs
from tests.support.people import make_preparer, make_user

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def is_there(stored):
    return default_storage.exists(stored.storage_key)


def test_the_sweep_removes_what_nothing_owns():
    now, kept, discarded = timezone.now(), claims.make_draft(), claims.make_draft()
    removed = claims.attach(kept, "wrong.txt", b"Sent by mistake")
    gone = [removed.file, discarded.evidence.get().file, store_file(b"Rows", name="a.csv", now=now)]
    remove_evidence(claim_id=kept.pk, evidence_id=removed.pk, by=kept.created_by, now=now)
    discard_draft(claim_id=discarded.pk, by=discarded.created_by, now=now)
    part = settings.P232_DATA_DIR / "files" / f"{gone[0].storage_key}0.part"
    part.write_text("Half a file")
    old = Job.objects.create(state="done", created_at=now, due_at=now, finished_at=now)

    sweep(now)
    assert StoredFile.objects.filter(pk=gone[2].pk).exists()
    assert part.exists()
    os.utime(part, (0, 0))
    sweep(now + timedelta(days=31))
    run_jobs()

    assert not any(map(is_there, gone))
    assert not part.exists()
    assert not Job.objects.filter(pk=old.pk).exists()
    assert is_there(kept.evidence.get().file)
    assert verify().problems == []


@pytest.mark.slow
def test_the_sweep_leaves_every_file_that_a_record_owns():
    build_world()
    before = set(StoredFile.objects.all())
    sweep(timezone.now() + timedelta(days=3))
    # The world's builder takes two files off a draft, and sends another twice.
    gone = sorted(each.name for each in before - set(StoredFile.objects.all()))
    assert gone == ["<img src=x>.txt", "invoice.txt", "invoice.txt"]


def test_a_closed_accounts_details_go_but_a_signatorys_name_stays():
    draft, acting = (
        claims.make_draft(),
        {"by": make_user(Role.ADMINISTRATOR), "now": timezone.now()},
    )
    helper = make_preparer(draft.party)
    signatory = claims.lodge(draft).signed_by
    with pytest.raises(Refused, match="Close the account first"):
        erase_person(person_id=helper.pk, **acting)
    names = []
    for person in (helper, signatory):
        close_account(person_id=person.pk, **acting)
        run_jobs()
        erased = erase_person(person_id=person.pk, **acting)
        names.append(erased.name)
        assert erased.email.endswith("@erased.invalid")
        assert not Mail.objects.filter(recipient=person.email).exists()
        assert not Mail.objects.filter(body__contains=person.email).exists()
    assert names == ["A former user", signatory.name]
    with pytest.raises(Refused, match="have been erased"):
        reopen_account(person_id=helper.pk, **acting)
    assert verify().problems == []


@pytest.fixture
def paid():
    casework.determine(claim := claims.make_lodged())
    payments.load_rates()
    payments.give_shares(claim.event)
    payments.settle(claim)
    run_jobs()
    return claim


def test_evidence_is_kept_while_it_is_too_soon_on_hold_or_only_one_person_asks(paid):
    def acting(by, years):
        return {"event_id": paid.event_id, "by": by, "now": timezone.now() + timedelta(366 * years)}

    one, two = payments.preparer(), payments.approver()
    with pytest.raises(Refused, match="must be kept until"):
        evidence.ask_to_destroy(**acting(one, 6))
    evidence.ask_to_destroy(**acting(one, 8))
    with pytest.raises(Refused, match="a colleague must confirm"):
        evidence.confirm_destruction(**acting(one, 8))
    evidence.set_hold(reason="An inquiry.", **acting(one, 8))
    with pytest.raises(Refused, match="on hold: An inquiry"):
        evidence.confirm_destruction(**acting(two, 8))
    evidence.set_hold(reason="", **acting(two, 8))
    with pytest.raises(Refused, match="Nobody in the secretariat is asking"):
        evidence.confirm_destruction(**acting(two, 8))
    claims.reopen(paid)
    with pytest.raises(Refused, match="still open"):
        evidence.ask_to_destroy(**acting(one, 8))
    assert is_there(paid.evidence.get().file)


def test_evidence_is_kept_while_corrected_shares_are_being_instructed(paid):
    payments.give_shares(paid.event, ALPHA=-1, DELTA=-1)
    payments.decide_resharing(paid.event)
    later = timezone.now() + timedelta(366 * 8)
    with pytest.raises(Refused, match="still open"):
        evidence.ask_to_destroy(event_id=paid.event_id, by=payments.preparer(), now=later)


def test_two_people_destroy_it_and_the_record_still_verifies(
    transactional_db, paid, browse, settings, client_for, tmp_path
):
    settings.P232_EVIDENCE_YEARS = -1
    other = claims.make_lodged()
    for person, link, button in [
        (payments.preparer(), "Destroy the evidence", "Ask a colleague to confirm"),
        (payments.approver(), "Confirm its destruction", "Destroy the evidence"),
    ]:
        page = browse(person)
        page.goto(reverse("console:keeping", args=[paid.event_id]))
        assert_accessible(page)
        follow(page, link)
        page.get_by_label("I understand").check()
        press(page, button)
        page.locator(".banner-success").wait_for()
    run_jobs()
    paid.refresh_from_db()
    stored = paid.evidence.get().file
    assert list(map(is_there, [stored, paid.receipt, other.evidence.get().file])) == [
        False,
        True,
        True,
    ]
    clerk = client_for(payments.preparer())
    assert "It was destroyed on" in clerk.get(f"/console/claims/{paid}/files/{stored.pk}/").text
    assert clerk.get(reverse("console:claim_whole_file", args=[paid])).status_code == 200
    assert verify().problems == take_backup(tmp_path / "b.zip", now=timezone.now())[1] == []
