"""Whatever a Party does, all that a member in conflict with it can read stays exactly the same."""

import base64
import html
import re
from urllib.parse import urljoin

import pytest
import time_machine
from django.utils import timezone

from committee.sittings.actions import agenda, arranging, minutes
from committee.sittings.models import Motion
from p232site.jobs.models import Mail
from tests.support.casework import assess, refer
from tests.support.claims import ensure_instructed, make_lodged, priced_shutdown
from tests.support.committee import clear_members, make_committee, members_of, recuse
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import make_party
from tests.support.sittings import adjourn, as_secretary, attend, carry, make_sitting, move

SEARCHES = [f"/console/claims/?q={words}" for words in ("Aardvark", "AARD", "BS-")]


def without_chance(page):
    """CSRF tokens and the ids inside a chart differ on every visit."""

    def chart(match):
        return re.sub(r"\w{8}(-\w{4}){3}-\w{12}", "", base64.b64decode(match[1]).decode())

    page = re.sub(r'(csrfmiddlewaretoken" value|csrf-token)="\w+"', "", page)
    return re.sub(r'base64,([^"]+)', chart, page)


def everything_read_by(person, client):
    """Each console page and PDF that links lead to, some searches, and their mail."""
    read, to_visit = {}, ["/console/", *SEARCHES]
    while to_visit:
        if (url := to_visit.pop()) in read:
            continue
        response = client.get(url)
        content = response.getvalue()
        if content.startswith(b"%PDF"):
            read[url] = pdf_text(content)
        elif response["Content-Type"].startswith("text/html"):
            read[url] = without_chance(content.decode())
            links = re.findall(r'href="((?:/console/|\?)[^"#]*)', read[url])
            to_visit += [urljoin(url, html.unescape(link)) for link in links]
        else:
            read[url] = url
    mail = Mail.objects.filter(recipient=person.email)
    return read | {"mail": sorted(mail.values_list("subject", "body"))}


@pytest.mark.slow
@time_machine.travel(timezone.now, tick=False)
def test_a_conflicted_chair_finds_no_trace_of_the_party(db, client_for):
    event, committee = priced_shutdown(), make_committee(members=4)
    chair, colleague, *_ = members_of(committee)
    # It comes first on any agenda, so hiding it clumsily would renumber the other.
    ensure_instructed(event, party := make_party("AARD", "Aardvark Example Power"))
    recuse(chair, party)
    clear_members(committee, party)
    refer(ordinary := make_lodged(event, make_party("ZEBRA")), committee)
    sitting = attend(make_sitting(committee, ordinary))
    arranging.send_agenda(sitting_id=sitting.pk, **as_secretary())
    run_jobs()
    client = client_for(chair)
    everything_read_by(chair, client)  # opening a claim counts its warnings for the queue
    before = everything_read_by(chair, client)
    assert ordinary.reference in before[f"/console/sessions/{sitting.pk}/pack.pdf"]
    assert "Zebra" in before[f"/console/sessions/{sitting.pk}/minutes.pdf"]

    refer(claim := make_lodged(event, party), committee)
    assess(claim, fuel="3000")
    its_own = make_sitting(committee, claim)
    arranging.send_agenda(sitting_id=its_own.pk, **as_secretary())
    adjourn(attend(its_own))
    (item,) = agenda.add_claims(sitting_id=sitting.pk, claim_ids=[claim.pk], **as_secretary())
    arranging.send_agenda(sitting_id=sitting.pk, **as_secretary())
    carry(move(item, claim=claim))
    minutes.write_minute(item_id=item.pk, minute="Aardvark's fuel was dear.", **as_secretary())
    motion = move(item, Motion.Kind.REOPEN, claim)
    run_jobs()

    assert everything_read_by(chair, client) == before
    theirs = client_for(colleague)
    for url in [
        f"/console/claims/{claim.reference}/",
        f"/console/sessions/{its_own.pk}/",
        f"/console/sessions/{its_own.pk}/minutes/",
        f"/console/sessions/items/{item.pk}/",
        f"/console/sessions/items/{item.pk}/put/defer/",
    ]:
        assert "Aardvark" in theirs.get(url).text
        assert client.get(url).status_code == 404
    for action in "vote", "close", "withdraw":
        url = f"/console/sessions/items/{item.pk}/motions/{motion.pk}/{action}/"
        assert client.post(url, {"choice": "for"}).status_code == 404
