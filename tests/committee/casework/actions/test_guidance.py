from datetime import timedelta

import pytest
from django.utils import timezone

from committee.casework.actions.guidance import withdraw_guidance
from committee.casework.actions.papers import add_note
from committee.casework.models import Guidance
from committee.decisions.actions.proposals import proposal_for
from p232site.accounts.models import Role
from p232site.core.errors import Refused
from tests.support.casework import a_member, adjust, assess, determine, guide
from tests.support.claims import make_fuel_claim, make_lodged
from tests.support.committee import a_secretary
from tests.support.people import make_user
from tests.support.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db


def test_the_authority_reads_fuel_security_applications_and_no_deliberation(client_for):
    claim, black_start = make_fuel_claim(), make_lodged()
    assess(claim, fuel="777")
    add_note(claim_id=claim.pk, text="Looks padded.", by=a_member(claim), now=timezone.now())
    guide(black_start.event, claim_id=black_start.pk, reference="ABOUT/BS")
    authority = client_for(make_user(Role.AUTHORITY))

    page = authority.get(f"/console/applications/{claim}/").text
    assert "£1,000.00" in page
    assert not any(secret in page for secret in ("£777", "padded", "Example Claims Committee"))
    statement = claim.evidence.get().file_id
    assert authority.get(f"/console/applications/{claim}/files/{statement}/").status_code == 200
    assert authority.get(f"/console/claims/{claim}/").status_code == 403
    assert authority.get(f"/console/applications/{black_start}/").status_code == 404
    for url in ("/console/applications/", "/console/guidance/"):
        assert black_start.reference not in authority.get(url).text

    also_a_member = client_for(make_user(Role.AUTHORITY, Role.COMMITTEE))
    assert also_a_member.get(f"/console/claims/{claim}/").status_code == 404


def test_the_authority_guides_on_an_application_and_not_on_a_claim_it_cannot_see(client_for):
    application, black_start = make_fuel_claim(), make_lodged()
    authority = client_for(make_user(Role.AUTHORITY))
    form = {
        "kind": "guidance",
        "reference": "AUTH/2",
        "given_on": timezone.localdate(),
        "text": "Heed.",
    }

    def send(claim):
        about = {"event": claim.event_id, "claim": claim.reference}
        return authority.post("/console/guidance/new/", form | about)

    assert "You can see no claim" in send(black_start).text
    send(application)
    assert Guidance.objects.get().claim == application


def test_no_determination_until_guidance_is_heeded_and_excluded_costs_are_out():
    claim = make_lodged()
    assess(claim, regard_to_guidance="There was none.")
    guide(claim.event, heading="fuel")
    unheeded, excluded = proposal_for(claim).obstacles
    assert "took account of the Authority’s AUTH/1" in unheeded
    assert "excludes the heading “Fuel”" in excluded

    adjust(claim, "fuel")
    proposal = assess(claim, regard_to_guidance="Fuel is left out, as directed.")
    assert proposal.obstacles == ()
    assert "Fuel is left out, as directed." in proposal.reasons


def test_for_fuel_security_an_exclusion_only_guides():
    claim = make_fuel_claim(fuel="1000")
    assert guide(claim.event, heading="fuel").kind == "guidance"
    [unheeded] = assess(claim).obstacles
    assert "took account of the Authority’s AUTH/1" in unheeded

    wording = {"regard_to_guidance": "The fuel was burned under the direction."}
    [warning] = assess(claim, **wording).warnings
    assert (warning.at_stake, "guidance only" in warning.sentence) == (1000, True)
    assert determine(claim, **wording).outcome.award == 1000


def test_guidance_bears_only_on_its_own_claim_and_only_until_withdrawn():
    claim = make_lodged()
    other = make_lodged(claim.event)
    guidance = guide(claim.event, claim_id=claim.pk)
    assert guide(claim.event, claim_id=claim.pk) == guidance
    assert (len(assess(claim).obstacles), len(assess(other).obstacles)) == (1, 0)
    withdraw_guidance(guidance_id=guidance.pk, by=a_secretary(), now=timezone.now())
    assert proposal_for(claim).obstacles == ()

    for cause, details in [
        ("no such heading", {"heading": "insurance"}),
        ("Only a direction", {"heading": "fuel", "kind": "guidance"}),
        ("future", {"given_on": guidance.given_on + timedelta(days=2)}),
    ]:
        with pytest.raises(Refused, match=cause):
            guide(claim.event, **details)


def test_the_authoritys_lists_take_as_many_queries_however_long(client_for):
    authority, claims = client_for(make_user(Role.AUTHORITY)), []
    assert_queries_do_not_grow(
        authority, "/console/applications/", lambda: claims.append(make_fuel_claim())
    )

    def add_guidance():
        claim = claims.pop()
        guide(claim.event, claim_id=claim.pk)

    assert_queries_do_not_grow(authority, "/console/guidance/", add_guidance)
