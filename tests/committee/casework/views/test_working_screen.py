import re
from datetime import timedelta
from decimal import Decimal
from html import unescape

import pytest

from committee.casework.actions.assessments import assessment_of
from committee.casework.models import Adjustment
from p232site.audit.models import Entry
from p232site.core.london import format_date
from p232site.files.models import StoredFile
from tests.support import casework, claims
from tests.support.database import built_once
from tests.support.people import make_party
from tests.support.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db

CUT = {"subject": "fuel", "verdict": "adjust", "total": "3,000", "reason": "Half of a senten"}
EFFECT = "The award stands at £1,600.00. It would be £600.00."


@pytest.fixture
@built_once
def claim():
    """Under review, with £4,000 of fuel and two files."""
    draft = claims.make_draft(fuel="1000")
    claims.attach(draft, "gas.txt", b"Gas", supports={"fuel": Decimal(3000)})
    casework.refer(claim := claims.lodge(draft))
    return claim


@pytest.fixture
def member(claim, client_for):
    return client_for(casework.a_member(claim))


def at(claim, route=""):
    return f"/console/claims/{claim}/{route}"


@pytest.mark.parametrize("how", ["", "live"])
def test_a_findings_effect_is_shown_with_no_reason_given_and_nothing_saved(claim, member, how):
    page = member.post(at(claim, "findings/new/"), CUT | {"reason": "", "try": how}).text
    assert EFFECT in page
    assert ('id="viewer"' in page) == (how != "live")
    refused = member.post(at(claim, "findings/new/"), CUT | {"total": "", "try": how}).text
    assert "Enter the total that the committee allows." in refused
    assert not Adjustment.objects.exists()


def test_an_error_comes_back_beside_the_same_file_and_so_does_success(claim, member):
    query = f"?file={StoredFile.objects.get(name='gas.txt').pk}"
    page = member.post(at(claim, f"findings/new/{query}"), CUT | {"total": "3 000"}).text
    assert all(text in page for text in ("has a space in it", CUT["reason"], "<h2>gas.txt</h2>"))
    assert member.post(at(claim, f"findings/new/{query}"), CUT).url == at(claim, query)


def test_turning_to_another_file_without_a_script_keeps_the_words_and_saves_none(claim, member):
    url = at(claim, "findings/new/")
    query = re.search(r'id="next-file".*?formaction="(.*?)#', member.get(url).text)[1]
    page = member.post(url + unescape(query), CUT | {"look": ""}).text
    assert all(text in page for text in (CUT["reason"], "<h2>gas.txt</h2>", EFFECT))
    unfinished = {"reason": CUT["reason"], "look": "search", "find": "coal"}
    page = member.post(url, unfinished, follow=True).text
    assert all(text in page for text in (CUT["reason"], "“coal” was not found"))
    assert "There is a problem" not in page
    assert not Adjustment.objects.exists()


def test_reasons_carried_to_another_part_still_notice_a_colleagues(claim, member):
    typed = {"reasons": "Mine.", "settlement_run": "SF", "revision": 0}
    casework.assess(claim, reasons="Theirs.")
    form = member.post(at(claim, "reasons/?part=claim"), typed | {"look": ""}).context["form"]
    assert (form["reasons"].value(), form["revision"].value()) == ("Mine.", "0")
    page = member.post(at(claim, "reasons/?part=claim"), typed).text
    assert all(text in page for text in ("Someone else has saved", "Mine.", "Theirs."))
    assert assessment_of(claim).reasons == "Theirs."


def test_an_expert_can_neither_try_a_finding_nor_carry_one(claim, client_for):
    expert = client_for(casework.consult(claim).expert)
    for button in ({"try": "live"}, {"look": ""}):
        assert expert.post(at(claim, "findings/new/"), CUT | button).status_code == 403
    entries = Entry.objects.count()
    for route in ("findings/new/", "reasons/"):
        assert expert.get(at(claim, route)).status_code == 403
    assert Entry.objects.count() == entries


@pytest.mark.slow
def test_the_screen_takes_no_more_queries_for_more_findings_and_claims(claim, member):
    totals = iter(range(3000, 3004))

    def add():
        casework.adjust(claim, "fuel", total := next(totals))
        other = claims.make_lodged(claim.event, make_party(f"P{total}"))
        casework.refer(other, casework.refer(claim))

    assert_queries_do_not_grow(member, at(claim, "findings/new/?part=all"), add)


def test_a_replaced_claim_links_to_its_replacement(claim, member):
    amended = claims.lodge(claims.make_amendment(claim, fuel="900"))
    assert f'replaced by <a href="{at(amended)}">' in member.get(at(claim)).text


def test_each_generator_is_shown_with_its_own_days(client_for):
    claim = claims.make_fuel_claim()
    first = claim.event.first_day + timedelta(days=1)
    claim.generators.update(first_day=first)
    page = client_for(casework.a_member(claim)).get(at(claim, "?part=claim")).text
    assert f"from {format_date(first)} to {format_date(claim.event.last_day)}, stated" in page
