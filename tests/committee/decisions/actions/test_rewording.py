"""A slip in a notice's words is corrected without reopening the claim (COMMITTEE-9)."""

import pytest
from django.utils import timezone

from committee.decisions.actions.notices import issue_reworded_notice
from committee.decisions.actions.rewording import agree_rewording, propose_rewording
from committee.members.queries import committee_for
from p232site.core.errors import Refused
from p232site.jobs.models import Mail
from tests.support.api import api_client, make_token
from tests.support.casework import determine, rule_invalid
from tests.support.claims import make_lodged
from tests.support.committee import a_secretary, members_of, recuse
from tests.support.jobs import run_jobs
from tests.support.payments import approver
from tests.support.pdf import pdf_text

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


@pytest.fixture
def claim():
    claim = make_lodged()
    determine(claim, fuel="3900", reasons="The costs were imprudent.")
    run_jobs()
    return claim


def propose(claim, by=None, **words):
    acting = {"by": by or a_secretary(), "now": timezone.now()}
    return propose_rewording(claim_id=claim.pk, words=words, slip="A word was wrong.", **acting)


def agree(rewording, by):
    about = {"claim_id": rewording.decision.claim_id, "rewording_id": rewording.pk}
    return agree_rewording(by=by, now=timezone.now(), **about)


def test_the_secretariat_and_the_chair_issue_a_new_notice_that_names_the_old(claim, client_for):
    chair = client_for(members_of(committee_for(claim))[0])
    outcome, address = claim.outcomes.get(), f"/console/claims/{claim}/notice/"
    typed = {"reasons": "The costs were prudent.", "finding_1": "One invoice.", "slip": "A typo."}
    client_for(a_secretary()).post(f"{address}correct/", typed)
    assert f"Agree a correction to the notice on {claim}" in chair.get("/console/").text
    page = chair.get(f"{address}correction/")
    assert "The costs were imprudent." in page.text
    chair.post(
        f"{address}correction/", {"rewording_id": page.context["form"]["rewording_id"].value()}
    )
    run_jobs()
    issue_reworded_notice(claim.decisions.get().rewordings.get().pk)

    corrected, own = outcome.corrected_notices.get(), client_for(claim.signed_by)
    link = f"/claims/{claim}/notices/{corrected.pk}/"
    assert link in own.get(claim.get_absolute_url()).text
    text = pdf_text(own.get(link).getvalue())
    for expected in [
        f"corrects the words of notice {claim}/1,",
        f"Notice {claim}/1.1",
        "£1,500.00",
        *typed.values(),
    ]:
        assert expected in text
    assert "imprudent" not in text
    claim.refresh_from_db()
    assert (claim.state, claim.outcomes.get().notice_id) == ("determined", outcome.notice_id)
    assert Mail.objects.filter(subject__startswith="A corrected notice").count() == 1

    api = api_client(make_token(claim.party))
    [notice] = api.get(f"/api/v1/claims/{claim}/notices").json()["items"]
    assert notice["corrected_notices"][0]["sha256"] == corrected.notice.sha256
    assert api.get(f"/api/v1/claims/{claim}/notices/{corrected.pk}").status_code == 200


def test_it_takes_both_and_reaches_no_figure(claim):
    chair, member, _ = members_of(committee_for(claim))
    with pytest.raises(Refused, match="no passage called “award”"):
        propose(claim, award="9000")
    with pytest.raises(Refused, match="already has"):
        propose(claim, reasons="The costs were  imprudent.")
    with pytest.raises(Refused, match="Only the chair and the secretariat"):
        propose(claim, member, reasons="Other words.")
    overtaken = propose(claim, reasons="Some words.")
    proposed = propose(claim, reasons="Other words.")
    with pytest.raises(Refused, match="must both agree"):
        agree(proposed, approver())
    with pytest.raises(Refused, match="since been agreed, changed or dropped"):
        agree(overtaken, chair)

    recuse(chair, claim.party)
    assert agree(proposed, member).agreed_by == member


def test_a_second_correction_names_the_first_and_an_invalidity_can_be_corrected():
    claim = make_lodged()
    rule_invalid(claim)
    with pytest.raises(Refused, match="no notice in force"):
        propose(claim, reasons="Too soon.")
    for words in ("It has no invoices.", "It has no calculations."):
        run_jobs()
        agree(propose(claim, members_of(committee_for(claim))[0], reasons=words), a_secretary())
    run_jobs()
    with claim.outcomes.get().corrected_notices.last().notice.open() as notice:
        text = pdf_text(notice.read())
    assert f"corrects the words of notice {claim}/1.1," in text
    assert "It has no calculations." in text
