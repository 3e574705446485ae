from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from claims.actions.appeals import make_appeal, refuse_appeal
from claims.actions.lifecycle import reopen_claim
from claims.models import Appeal
from p232site.core.errors import Refused
from tests.support.claims import decide, make_lodged, secretary
from tests.support.people import PASSWORD

pytestmark = pytest.mark.django_db


def appeal(claim, amount="1600"):
    return make_appeal(
        claim_id=claim.pk,
        grounds="A corrected invoice has arrived.",
        amount_sought=Decimal(amount),
        by=claim.signed_by,
        now=timezone.now(),
    )


def test_there_is_no_appeal_before_the_notice():
    claim = make_lodged()
    decide(claim, "1000", issue=False)
    with pytest.raises(Refused, match="once you have the notice"):
        appeal(claim)


def test_an_appeal_asks_for_no_more_than_was_first_sought_and_one_is_heard_at_a_time():
    claim = make_lodged()
    decide(claim, "1000")
    with pytest.raises(Refused, match=r"up to the £1,600\.00 first sought"):
        appeal(claim, "1600.01")
    first = appeal(claim)
    assert appeal(claim) == first
    with pytest.raises(Refused, match="still undecided"):
        appeal(claim, "1500")

    refuse_appeal(appeal_id=first.pk, reasons="Nothing new.", by=secretary(), now=timezone.now())
    appeal(claim, "1500")
    assert (
        reopen_claim(claim_id=claim.pk, by=secretary(), now=timezone.now()).amount_claimed == 1600
    )
    assert [each.reopened for each in claim.appeals.all()] == [False, True]
    assert claim.outcomes.get().award == 1000


def test_lodging_a_replacement_ends_an_appeal():
    claim = make_lodged()
    decide(claim, None)
    appeal(claim)
    make_lodged(claim.event, claim.party)
    assert not Appeal.objects.pending().exists()
    with pytest.raises(Refused, match="replaced it"):
        appeal(claim)


def test_an_appeal_never_goes_without_its_files_unnoticed(client_for):
    claim = make_lodged()
    decide(claim, "1000")
    client, url = client_for(claim.signed_by), reverse("claims:appeal", args=[claim])

    def send(password, *names):
        uploads = [SimpleUploadedFile(name, name.encode()) for name in names]
        form = {"grounds": "New invoice.", "amount_sought": "1600", "declared": "on"}
        return client.post(url, form | {"password": password, "uploads": uploads})

    assert "choose what to attach again" in send("mistyped", "invoice.txt").text
    assert [send(PASSWORD, "invoice.txt").status_code for _ in range(2)] == [302, 302]
    assert "still undecided" in send(PASSWORD, "forgotten.txt").text
    assert [file.name for file in claim.appeals.get().files.all()] == ["invoice.txt"]
