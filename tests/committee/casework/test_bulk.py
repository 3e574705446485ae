"""One previewed finding, acceptance or check serves many claims."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from committee.casework.actions.assessments import current_caseload
from committee.casework.actions.desk import count_warnings
from committee.casework.actions.findings import remove_adjustment
from committee.casework.actions.reasons import confirm_assessment, give_standard_reasons
from committee.casework.models import Adjustment, CompletenessCheck, Resolution
from committee.casework.queries.bulk import plan_findings
from committee.casework.rules.bulk import BulkFinding, Kind, SharedReasons
from committee.casework.rules.checks import OUTLYING
from committee.decisions.actions.proposals import proposal_for, proposals_for
from committee.members.queries import committee_for
from tests.support import casework, claims, sittings
from tests.support.browser import assert_accessible, follow, press
from tests.support.committee import a_secretary, make_committee, make_expert, members_of, recuse
from tests.support.database import built_once
from tests.support.reference import publish

pytestmark = pytest.mark.django_db

UNLIKE = "Volumes unlike Elexon’s"
WORDS = {"reasons": "Allowed, subject to any findings.", "settlement_run": "SF"}
METERED = {"finding": "metered", "reason": "Metering is preferred.", **WORDS}
ACCEPT = {"topic": UNLIKE, "note": "The meters were down.", **WORDS}


def meter(claim, mwh, run="SF"):
    publish(claim.event, claim.instructions().get().bm_unit.code, metered=[mwh] * 4, run=run)


@pytest.fixture
@built_once
def lodged():
    """Each claims 40 MWh at £60. The first two metered 48 and 44, and the last is dear."""
    event, committee = claims.priced_shutdown(), make_committee()
    made = [claims.make_lodged(event, fuel=fuel) for fuel in ("1000", "1100", "1200", "3000")]
    for claim in made:
        casework.refer(claim, committee)
    meter(made[0], "12")
    meter(made[1], "11")
    return made


@pytest.fixture
def member(lodged, client_for):
    return client_for(casework.a_member(lodged[0]))


def post(client, name, chosen, data):
    data = data | {"references": " ".join(map(str, chosen))}
    return client.post(reverse(f"console:claims_{name}"), data, follow=True)


def preview(client, name, chosen, data):
    """Return the page, and what its confirming button would send."""
    page = post(client, name, chosen, data)
    planned = [f"{plan.claim}:{plan.digest}" for plan in page.context["ready"]]
    return page, data | {"confirm": page.context["terms"], "planned": planned}


def listed(client, **asked):
    return [row["reference"] for row in client.get("/console/claims/", asked).context["rows"]]


def test_one_finding_makes_claims_with_the_same_warning_ready_for_a_block(lodged, member):
    count_warnings(timezone.now())
    assert listed(member, warning=UNLIKE) == [str(claim) for claim in lodged[:2]]
    page, confirm = preview(member, "find", lodged[:3], METERED)
    assert "the awards go from £3,600.00 to £2,880.00" in page.text
    assert "No volume differs" in page.text
    assert not Adjustment.objects.exists()

    assert "Claims given this finding: 2." in post(member, "find", lodged[:3], confirm).text
    assert "Skipped: 2." in post(member, "find", lodged[:3], confirm).text  # a double click

    first, second = proposals_for(lodged[:2]).values()
    assert (first.award, second.award) == (4000 - 48 * 60, 4400 - 44 * 60)
    assert "stood at 40.000 MWh, and Elexon’s data gives 44.000 MWh." in second.reasons[1]
    assert first.objections_to_block == second.objections_to_block == ()
    assert first.resolved[0].is_cured
    assert listed(member, warning=UNLIKE) == []


def test_a_long_selection_is_confirmed_a_part_at_a_time(lodged, member, monkeypatch):
    monkeypatch.setattr("committee.casework.views.bulk._MOST_AT_ONCE", 1)
    page, confirm = preview(member, "find", lodged, METERED)
    assert "Do the same again for the other 1." in page.text
    post(member, "find", lodged, confirm)
    page, _ = preview(member, "find", lodged, METERED)
    assert [plan.claim for plan in page.context["ready"]] == [lodged[1]]


def test_only_what_was_previewed_is_confirmed(lodged, member):
    _, confirm = preview(member, "find", lodged, METERED)
    edited = post(member, "find", lodged, confirm | {"reason": "Other words."})
    assert "You changed the form" in edited.text
    assert not Adjustment.objects.exists()
    meter(lodged[0], "13", run="R1")
    page = post(member, "find", lodged, confirm).text
    assert f"{lodged[0]}: It has changed since the preview" in page
    assert Adjustment.objects.get().assessment_id == lodged[1].pk


def test_a_cap_cuts_only_what_is_above_it_and_keeps_a_claims_own_reasons(lodged, member):
    casework.assess(lodged[2], reasons="Its own words.")
    cap = METERED | {"finding": "cap", "heading": "fuel"}
    assert "Enter the rate per MWh." in post(member, "find", lodged, cap).text
    page, confirm = preview(member, "find", lodged, cap | {"rate": "110"})
    assert page.text.count("That is within the cap.") == 2
    assert "Not yet ready for a block: 1." in post(member, "find", lodged, confirm).text

    kept, dear = proposals_for(lodged[2:]).values()
    assert kept.award == dear.award == 110 * 40 - 2400
    assert "which is £300.00 a MWh. At £110.00 a MWh it comes to £4,400.00." in dear.reasons[1]
    assert (kept.reasons[0], bool(kept.unsettled)) == ("Its own words.", True)


def test_a_batch_does_not_pass_over_facts_that_changed_since_a_finding(lodged, member):
    casework.adjust(lodged[0], "fuel", "3900")
    casework.guide(lodged[0].event)
    refusal = METERED | {"finding": "refuse", "heading": "fuel"}
    page, _ = preview(member, "find", lodged[:2], refusal)
    assert "Say how it was taken into account." in page.text
    page, _ = preview(member, "find", lodged[:2], refusal | {"regard_to_guidance": "Heeded."})
    assert [(plan.claim, plan.effect.award_after) for plan in page.context["ready"]] == [
        (lodged[1], 0)
    ]
    assert "changed facts" in dict(page.context["left_out"])[lodged[0]]


def test_a_batch_does_not_replace_reasons_over_an_unread_answer(lodged, member):
    give_standard_reasons(claim_id=lodged[0].pk, **WORDS, **sittings.as_secretary())
    assert preview(member, "find", lodged[:1], METERED)[0].context["ready"][0].wording
    claims.answer_with_file(casework.ask(lodged[0]))
    assert "changed facts" in preview(member, "find", lodged[:1], METERED)[0].text


def test_a_preview_only_reads_and_as_often_for_four_claims_as_for_one(lodged):
    def queries(chosen):
        finding, by = BulkFinding(Kind.METERED, "As metered."), a_secretary()
        with CaptureQueriesContext(connection) as made:
            plan_findings(current_caseload(chosen), finding, SharedReasons(), by, timezone.now())
        assert all(query["sql"].lstrip("(").startswith("SELECT") for query in made)
        return len(made)

    assert queries(lodged) == queries(lodged[:1])


def test_one_acceptance_makes_claims_ready_for_a_block(lodged, member):
    _, confirm = preview(member, "accept", lodged, ACCEPT)
    assert not Resolution.objects.exists()
    post(member, "accept", lodged, confirm)
    for proposal in proposals_for(lodged[:2]).values():
        assert proposal.objections_to_block == ()
        assert [each.note for each in proposal.resolved] == ["The meters were down."]


def test_a_selection_reaches_no_claim_that_is_hidden_or_not_ones_own_to_decide(lodged, client_for):
    committee = committee_for(lodged[0])
    voter, conflicted, _ = members_of(committee)
    recuse(conflicted, lodged[0].party)
    _, confirm = preview(client_for(voter), "find", lodged[:1], METERED)
    assert lodged[0].party.name not in post(client_for(conflicted), "find", lodged, confirm).text
    expert = make_expert(committee, clear_of=[lodged[0].party])
    casework.consult(lodged[0], expert)
    assert "You have no vote on it." in post(client_for(expert), "find", lodged[:1], confirm).text
    assert not Adjustment.objects.exists()
    assert listed(client_for(voter), warning=OUTLYING) == [str(lodged[3])]
    assert listed(client_for(conflicted), warning=OUTLYING) == []


def test_standard_reasons_are_not_offered_with_an_open_warning_or_request(lodged, client_for):
    clerk = client_for(a_secretary())
    casework.accept(lodged[1])
    casework.ask(lodged[2])
    page = clerk.get(reverse("console:claims_word"), {"all": "on"})
    assert page.context["form"].initial["references"] == str(lodged[1])
    assert f"It has an open warning: {UNLIKE}." in page.text
    assert "Skipped: 3." in post(clerk, "word", lodged, WORDS).text
    assert give_standard_reasons(claim_id=lodged[0].pk, **WORDS, **sittings.as_secretary()).reasons


def test_completeness_is_recorded_in_bulk_only_where_the_records_show_it(lodged, client_for):
    clerk, fuel_security = client_for(a_secretary()), claims.make_fuel_claim()
    lodged[0].evidence.all().delete()
    page = post(clerk, "complete", [*lodged[:2], fuel_security], {}).text
    assert f"{lodged[0]}: Nothing is on record for: evidence in support." in page
    assert f"{fuel_security}: Someone must look at the signature" in page
    assert CompletenessCheck.objects.get(in_bulk=True, lacking=[]).claim == lodged[1]
    assert "checked already" in post(clerk, "complete", lodged[1:2], {}).text


def test_a_findings_form_shows_its_effect_and_saves_nothing(lodged, member):
    url = reverse("console:claim_adjust", args=[lodged[2]])
    terms = {"subject": "volume_mwh", "verdict": "adjust", "total": "30", "try": ""}
    page = member.post(url, terms).text
    assert "stands at £2,400.00. It would be £3,000.00.</strong> That allows more" in page
    assert "Enter the total" in member.post(url, terms | {"total": ""}).text
    assert not Adjustment.objects.exists()


def test_an_award_is_shown_only_once_there_is_one(lodged, member):
    claim = lodged[2]
    assert "Award as assessed" not in member.get(f"/console/claims/{claim}/").text
    casework.adjust(claim, "fuel", "4000")
    assert "Award as assessed" in member.get(f"/console/claims/{claim}/").text
    assert proposal_for(claim).award == 1600
    casework.determine(claim)
    rows = member.get("/console/claims/", {"status": "all", "sort": "-awarded"}).context["rows"]
    assert [row["award"] for row in rows] == [Decimal(1600), None, None, None]


def test_a_member_resolves_warnings_in_a_browser(transactional_db, lodged, browse):
    count_warnings(timezone.now())
    page = browse(casework.a_member(lodged[0]), width=1366)
    page.goto("/console/claims/")
    page.get_by_label("Warning", exact=True).select_option(UNLIKE)
    press(page, "Filter")
    assert_accessible(page)
    page.get_by_label("Select all").check()
    press(page, "Make a finding")
    page.get_by_label("Set the volumes to those metered").check()
    page.get_by_label("Reason for the finding").fill("The committee prefers Elexon’s volumes.")
    page.get_by_label("Settlement Run").select_option("SF")
    press(page, "Preview")
    page.get_by_label(f"Select {lodged[1]}").uncheck()
    assert_accessible(page)
    press(page, "Record the finding on the claims ticked")
    page.get_by_text("Claims given this finding: 1.").wait_for()

    follow(page, str(lodged[1]))
    follow(page, "Accept warnings")
    page.get_by_label(UNLIKE).check()
    page.get_by_label("Why do you accept it?").fill("The meter was faulty.")
    assert_accessible(page)
    press(page, "Accept the warnings ticked")
    page.get_by_text("The meter was faulty.").wait_for()
    assert_accessible(page)


def test_a_cap_warns_once_its_volume_has_changed_until_it_is_made_again(lodged, member):
    def confirmed(finding):
        page, confirm = preview(member, "find", [claim], finding)
        post(member, "find", [claim], confirm)
        proposal = proposal_for(claim)
        return page, proposal.award, [w for w in proposal.warnings if "cap" in w.topic]

    claim, cap = lodged[0], METERED | {"finding": "cap", "heading": "fuel", "rate": "80"}
    assert confirmed(cap)[1:] == (80 * 40 - 2400, [])
    page, award, [warning] = confirmed(METERED)
    assert "will need making again on the new volume" in page.text
    assert "would now allow £3,840.00, not £3,200.00" in warning.sentence
    assert (award, warning.at_stake) == (80 * 40 - 48 * 60, 640)
    assert "A cap on another volume." in proposal_for(claim).objections_to_block

    key = Adjustment.objects.get(rate=80).pk
    acting = {"by": casework.a_member(claim), "now": timezone.now()}
    remove_adjustment(claim_id=claim.pk, adjustment_id=key, **acting)
    confirm_assessment(claim_id=claim.pk, **acting)
    assert confirmed(cap)[1:] == (80 * 48 - 48 * 60, [])
