from datetime import timedelta

import pytest
from django.utils import timezone

from committee.members.actions.appointments import end_appointment
from committee.members.models import Capacity
from p232site.accounts.models import Role
from p232site.core.errors import Refused
from p232site.core.london import london_date
from tests.support.committee import (
    a_secretary,
    appoint,
    make_committee,
    make_member,
    members_of,
    recuse,
)
from tests.support.events import make_shutdown
from tests.support.people import make_party, make_unit, make_user
from tests.support.queries import assert_queries_do_not_grow
from tests.support.sittings import as_secretary


@pytest.fixture
def committee(db):
    return make_committee(members=1)


@pytest.mark.parametrize(
    ("roles", "capacity", "cause"),
    [
        ([Role.SECRETARIAT], Capacity.MEMBER, "cannot be a member or an expert"),
        ([Role.AUTHORITY], Capacity.EXPERT, "cannot be a member or an expert"),
        ([], Capacity.SECRETARY, "must be in the secretariat"),
        ([], Capacity.CHAIR, "is the chair then"),
    ],
)
def test_an_unfit_appointment_is_refused(committee, roles, capacity, cause):
    with pytest.raises(Refused, match=cause):
        appoint(committee, make_user(*roles), capacity=capacity)


def test_a_member_can_become_chair_on_the_day_both_seats_end(committee):
    member = make_member(committee)
    with pytest.raises(Refused, match="already has an appointment"):
        appoint(committee, member, capacity=Capacity.EXPERT)
    for seat in committee.appointments.all():
        end_appointment(appointment_id=seat.pk, reason="Reshuffle.", **as_secretary())

    appoint(committee, member, capacity=Capacity.CHAIR)

    assert members_of(committee) == [member]
    assert member.roles == {Role.COMMITTEE}


def test_an_appointment_cannot_be_ended_in_the_past(committee):
    yesterday = london_date(timezone.now()) - timedelta(days=1)
    with pytest.raises(Refused, match="cannot be in the past"):
        end_appointment(
            appointment_id=committee.appointments.get().pk,
            last_day=yesterday,
            reason="Left.",
            **as_secretary(),
        )


def test_a_sub_committee_has_none_of_its_own(committee):
    with pytest.raises(Refused, match="cannot have one of its own"):
        make_committee(members=0, parent=make_committee(members=0, parent=committee))


def test_a_member_reads_only_their_own_committee_and_no_colleagues_conflict(committee, client_for):
    recuse(make_member(committee), make_party(name="Tainted Power"))
    other = make_committee(members=0)
    client, url = client_for(members_of(committee)[0]), f"/console/committees/{committee.pk}/"

    assert "Tainted Power" in client_for(a_secretary()).get(url).text
    assert "Tainted Power" not in client.get(url).text
    assert client.get(f"/console/committees/{other.pk}/").status_code == 404
    assert client.get(f"{url}appoint/").status_code == 403


def test_the_pages_revise_the_terms_and_record_a_conflict_for_a_member(committee, client_for):
    client, url = client_for(a_secretary()), f"/console/committees/{committee.pk}/"
    terms = {"name": "Renamed", "terms_of_reference": "Wider.", "minute_reference": "302/01"}
    assert "in the future" in client.post(f"{url}terms/", terms | {"decided_on": "1/1/2090"}).text
    client.post(f"{url}terms/", terms | {"decided_on": "1/1/2024"})
    conflict = {"person": members_of(committee)[0].pk, "party": make_party().pk}
    client.post("/console/committees/conflicts/new/", conflict | {"interest": "Advised it."})

    page = client.get(url).text
    for text in "Renamed", "Wider.", "1 January 2024 (302/01)", "Advised it.":
        assert text in page


def test_committee_pages_take_no_more_queries_for_more_rows(committee, client_for):
    client, (chair,) = client_for(a_secretary()), members_of(committee)
    assert_queries_do_not_grow(client, "/console/committees/", lambda: make_committee(members=1))
    assert_queries_do_not_grow(
        client,
        f"/console/committees/{committee.pk}/",
        lambda: recuse(make_member(committee), make_party()),
    )
    assert_queries_do_not_grow(
        client_for(chair), "/console/declarations/", lambda: recuse(chair, make_party())
    )


def test_someone_appointed_from_the_pages_is_cleared_only_of_the_parties_they_tick(
    committee, client_for
):
    person, ticked, unticked = make_user(), make_party(), make_party()
    make_shutdown(make_unit(ticked), make_unit(unticked))
    today = london_date(timezone.now())
    minute = {"decided_on": today, "minute_reference": "Panel 301/05"}
    form = {"person": person.pk, "capacity": Capacity.MEMBER, "first_day": today, **minute}
    client_for(a_secretary()).post(f"/console/committees/{committee.pk}/appoint/", form)

    client = client_for(person)
    client.post("/console/declarations/undertaking/", {"agreed": "on"})
    client.post("/console/declarations/no-conflict/", {"parties": [ticked.pk], "confirmed": "on"})
    assert list(person.declarations.values_list("party", "conflicted")) == [(ticked.pk, False)]
