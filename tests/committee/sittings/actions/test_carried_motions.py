from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from claims.actions.appeals import make_appeal
from claims.models import Extension
from claims.queries.claim_windows import Window
from claims.queries.deadlines import Deadlines, claim_deadline
from committee.sittings.actions import agenda
from committee.sittings.models import Motion
from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.jobs.models import Mail
from tests.support.casework import refer
from tests.support.claims import ask_for_time, decide, make_draft, make_lodged, signatory_of
from tests.support.committee import a_secretary, clear_members, make_committee, members_of, recuse
from tests.support.events import make_direction, make_fuel_security
from tests.support.people import make_party, make_unit
from tests.support.sittings import as_secretary, attend, carry, close, make_sitting, move, vote

Kind = Motion.Kind
WEEK = timedelta(days=7)


@pytest.fixture
def sitting(db):
    return attend(make_sitting(make_committee()))


def hear_request(sitting, request):
    clear_members(sitting.committee, request.party)
    (item,) = agenda.add_requests(sitting_id=sitting.pk, request_ids=[request.pk], **as_secretary())
    return item


def test_a_request_stands_when_a_motion_fails_and_can_be_granted_in_part(sitting):
    draft = make_draft()
    deadline, request = claim_deadline(draft), ask_for_time(draft, days=14)
    item = hear_request(sitting, request)
    in_full = move(item, Kind.EXTEND, request_id=request.pk, until=request.until)
    vote(in_full, "for", "against", "against")
    close(in_full)
    assert claim_deadline(draft) == deadline
    assert not Mail.objects.filter(key__contains="extension_decided").exists()

    carry(move(item, Kind.EXTEND, request_id=request.pk, until=deadline + WEEK))

    assert claim_deadline(draft) == deadline + WEEK
    assert Mail.objects.filter(key__contains="extension_decided").count() == 1


def test_a_request_is_put_on_the_agenda_from_the_pages_only_once(sitting, client_for):
    request = ask_for_time(make_draft())
    client, url = client_for(a_secretary()), f"/console/sessions/{sitting.pk}/agenda/"
    assert "Put 1 request for more time on an agenda" in client.get("/console/").text
    assert request.party.name in client.get(url).text
    client.post(url, {"requests": [request.pk]})
    assert sitting.items.get().requests.get() == request
    assert request.party.name not in client.get(url).text


def test_refusing_time_for_evidence_sends_the_claim_on_for_review(sitting):
    request = ask_for_time(claim := make_lodged())
    motion = carry(move(hear_request(sitting, request), Kind.REFUSE_TIME, request_id=request.pk))
    claim.refresh_from_db()
    assert motion.wording.endswith(f"be refused more time to give evidence on {claim}.")
    assert claim.state == "under_review"


@pytest.mark.parametrize("for_all", [True, False])
def test_a_deadline_is_extended_unasked_for_one_party_or_all(sitting, for_all):
    ours = make_draft()
    theirs, deadline = make_draft(ours.event), claim_deadline(ours)
    clear_members(sitting.committee, ours.party)
    recuse(members_of(sitting.committee)[0], theirs.party)
    party_id = None if for_all else ours.party_id
    item = agenda.add_deadline(
        sitting_id=sitting.pk, event_id=ours.event_id, party_id=party_id, **as_secretary()
    )
    with pytest.raises(Refused, match="must be after"):
        move(item, Kind.EXTEND, until=deadline)

    carry(move(item, Kind.EXTEND, until=deadline + WEEK))

    assert claim_deadline(ours) == deadline + WEEK
    assert claim_deadline(theirs) == (deadline + WEEK if for_all else deadline)
    assert Extension.objects.count() == 1


def test_the_pages_extend_one_stage_of_one_direction(sitting, client_for):
    unit = make_unit(make_party())
    direction = make_fuel_security(unit)
    event, other = direction.event, make_direction(direction.event, unit)
    windows = [
        Window(event, unit.lead_party, direction, "anticipation"),
        Window(event, unit.lead_party, direction, "final"),
        Window(event, unit.lead_party, other, "anticipation"),
    ]
    first, *rest = map(Deadlines().of, windows)
    client = client_for(a_secretary())
    client.post(f"/console/sessions/{sitting.pk}/deadline/", {"event": event.pk})
    url = f"{sitting.items.get().get_absolute_url()}put/extend/"
    assert format_date(first) in client.get(url).text

    form = {"stage": "anticipation", "direction": direction.pk, "until": first + WEEK}
    client.post(url, form | {"reasons": "The direction reached Parties late."})
    motion = carry(Motion.objects.get())

    assert motion.wording == (
        f"That all Parties be given until {format_date(first + WEEK)} "
        f"to lodge anticipation claims under direction {direction}."
    )
    assert list(map(Deadlines().of, windows)) == [first + WEEK, *rest]


@pytest.mark.parametrize(
    ("kind", "state"), [("reopen", "under_review"), ("refuse-appeal", "determined")]
)
def test_an_appeal_is_allowed_or_refused_from_the_pages(sitting, client_for, kind, state):
    refer(claim := make_lodged(), sitting.committee)
    decide(claim, "100")
    make_appeal(
        claim_id=claim.pk,
        grounds="We have found the invoices.",
        amount_sought=Decimal(1600),
        by=signatory_of(claim.party),
        now=timezone.now(),
    )
    client = client_for(a_secretary())
    client.post(f"/console/sessions/{sitting.pk}/agenda/", {"appeals": [claim.pk]})
    url = sitting.items.get().get_absolute_url()
    page = client.get(url).text
    assert "We have found the invoices." in page
    assert f"{url}put/{kind}/{claim.pk}/" in page

    client.post(f"{url}put/{kind}/{claim.pk}/", {"reasons": "Having read the invoices."})
    carry(Motion.objects.get())

    claim.refresh_from_db()
    assert claim.state == state
    assert not claim.appeals.pending().exists()


def test_a_claim_comes_up_for_reopening_without_an_appeal_only_once_decided(sitting, client_for):
    refer(claim := make_lodged(), sitting.committee)
    client, url = client_for(a_secretary()), f"/console/sessions/{sitting.pk}/reopening/"
    assert "no decision on it stands" in client.post(url, {"reference": claim.reference}).text
    decide(claim, "100")
    client.post(url, {"reference": claim.reference.lower()})
    assert sitting.items.get().claims.get() == claim
