import re

import pytest
from django.urls import reverse
from django.utils import timezone

from committee.casework.actions.papers import add_note
from p232site.console.site import console
from p232site.jobs.models import Mail
from tests.support.casework import adjust, ask, assess, consult, guide, refer
from tests.support.claims import make_lodged, priced_shutdown, signatory_of
from tests.support.committee import a_secretary, make_committee, members_of, recuse
from tests.support.people import make_party, make_unit

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def test_a_partys_claiming_changes_nothing_that_a_conflicted_member_sees(client_for):
    party = make_party("HIDDEN", "Hidden Example")
    event, committee = priced_shutdown(make_unit(party, "T_HIDDEN")), make_committee(members=2)
    rivals = [make_lodged(event, fuel=fuel) for fuel in ("1000", "1000", "9000")]
    for rival in rivals:
        refer(rival, committee)
    conflicted = members_of(committee)[-1]
    recuse(conflicted, party)
    client = client_for(conflicted)
    queries = ["", "?status=all", "?q=hidden", "?q=T_HIDDEN", "?party=HIDDEN", "?waiting=party"]
    urls = [f"/console/claims/{rest}" for rest in (*queries, "export.csv", f"{rivals[-1]}/")]

    def everything():
        pages = "".join(client.get(url).text for url in ("/console/", *urls))
        mail = Mail.objects.filter(recipient=conflicted.email).count()
        return [
            *re.sub(r'(csrfmiddlewaretoken" value|csrf-token)="\w+', "", pages).splitlines(),
            mail,
        ]

    everything()  # opening a claim counts its warnings for the queue
    before = everything()
    claim = make_lodged(event, party)
    refer(claim, committee)
    assess(claim)
    keys = [ask(claim).pk, consult(claim).pk, adjust(claim).pk, claim.evidence.get().file_id]
    guide(event, claim_id=claim.pk)
    assert everything() == before

    values = {"code": "T_HIDDEN", "which": "claimed", "ending": "csv", "number": 1}
    pages = [page for page in console.get_urls() if "reference" in page.pattern.converters]
    assert len(pages) > 20
    for page in pages:
        for key in keys if "key" in page.pattern.converters else [None]:
            replies = set()
            for reference in (claim.reference, "BS-2026-ABSENT"):
                known = values | {"reference": reference, "key": key, "message_id": claim.pk}
                arguments = {name: known.get(name, "x") for name in page.pattern.converters}
                url = reverse(f"console:{page.name}", kwargs=arguments)
                replies.add((client.get(url).status_code, client.post(url).status_code))
            assert replies in [{(403, 403)}, {(404, 404)}, {(404, 405)}, {(405, 404)}], page.name


def test_the_party_sees_nothing_of_the_committees_papers(client_for):
    claim = make_lodged()
    assess(claim, fuel="3333", reasons="A draft of the reasons.")
    add_note(claim_id=claim.pk, text="Looks padded.", by=a_secretary(), now=timezone.now())
    ask(claim, "system_operator", question="Did it run?")
    client = client_for(signatory_of(claim.party))
    page = client.get(claim.get_absolute_url()).text
    assert claim.reference in page
    assert not any(secret in page for secret in ("3,333", "A draft", "padded", "Did it run"))
    assert client.get(f"/console/claims/{claim}/").status_code == 403


def test_a_file_is_served_only_through_its_own_claim(client_for):
    claim, other = make_lodged(), make_lodged()
    secretary, key = client_for(a_secretary()), claim.evidence.get().file_id
    assert secretary.get(f"/console/claims/{claim}/files/{key}/").getvalue() == b"Fuel invoice"
    assert secretary.get(f"/console/claims/{other}/files/{key}/").status_code == 404
