from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim
from committee.disclosure.models import ReportedSum
from committee.totals.actions import preview_release
from p232site.accounts.models import Role
from tests.support import casework, claims, events, payments
from tests.support.committee import a_secretary, make_committee, members_of, recuse
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_unit, make_user
from tests.support.reference import publish

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def shown(client):
    panels = client.get("/console/").context["panels"]
    return list(panels[0].context["page"]) if panels else []


def stages(progress):
    return {stage.value: (tally.parties, tally.pounds) for stage, tally in progress.rows}


def test_an_empty_site_gets_a_checklist(client_for):
    page = client_for(make_user(Role.ADMINISTRATOR)).get("/console/").text
    assert "Have two administrators" in page
    assert "Nothing is waiting" not in page


def test_each_party_is_counted_at_its_stage(client_for):
    event, committee = claims.priced_shutdown(), make_committee(members=4)
    lodged = [claims.make_lodged(event, fuel=str(1000 + 100 * n)) for n in range(6)]
    claims.make_draft(event)
    recuse(member := members_of(committee)[-1], lodged[2].party)
    for claim in lodged[1:]:
        casework.refer(claim, committee)
    for claim in lodged[2:5]:
        casework.determine(claim, fuel="3000")
    casework.rule_invalid(lodged[5])
    payments.load_rates()
    payments.give_shares(event)
    payments.approve(payments.prepare(lodged[3]))
    payments.settle(lodged[4])
    Claim.objects.update(state_changed_at=timezone.now() - timedelta(days=29))

    [progress] = shown(client_for(a_secretary()))
    unclaimed = event.instructions.values("lead_party").distinct().count() - 6
    assert stages(progress) == {
        "unclaimed": (unclaimed, None),
        "lodged": (1, 1600),
        "under_review": (1, 2000),
        "awarded": (1, 600),
        "instructed": (1, 600),
        "paid": (1, 600),
        "nothing": (1, None),
    }
    assert {"Refer 1 claim", "Pay 1 Party in a run"} <= {t.text for t in progress.next_steps}
    assert [task.text for task in progress.stuck] == ["No move in 28 days on 2 claims"]
    assert set(stages(shown(client_for(member))[0])) == {
        *("under_review", "instructed", "paid", "nothing")
    }


def test_a_new_events_card_asks_for_volumes_and_shares_until_they_are_loaded(client_for):
    unit, clerk = make_unit(make_party()), client_for(a_secretary())
    earlier = events.make_shutdown(unit, began_at=events.days_ago(200))
    event = events.make_shutdown(unit)

    def wanted():
        steps = shown(clerk)[0].next_steps
        return [step.text.split(",")[0] for step in steps if step.text.startswith("Load")]

    publish(earlier, unit.code, metered=["10"])
    publish(event, "T_OTHER-1", metered=["10"])
    assert wanted() == ["Load the metered volumes", "Load the shares"]
    publish(event, unit.code, metered=["10"])
    assert wanted() == ["Load the shares"]
    payments.give_shares(event)
    assert wanted() == []


def test_a_member_is_asked_to_review_only_what_is_ready_and_theirs_to_see(client_for):
    event, committee = claims.priced_shutdown(), make_committee(members=4)
    ready, hidden, held_up, _unreferred = (claims.make_lodged(event) for _ in range(4))
    recuse(member := members_of(committee)[-1], hidden.party)
    for claim in (ready, hidden, held_up):
        casework.refer(claim, committee)
    claims.ask_party(held_up)

    def steps(person):
        return [task.text for task in shown(client_for(person))[0].next_steps]

    assert steps(member) == ["Review 1 claim"]
    assert steps(members_of(committee)[0]) == ["Review 2 claims"]


def test_a_repayment_is_asked_for_though_nothing_is_left_to_pay(client_for):
    clerk = client_for(a_secretary())
    casework.determine(claim := claims.make_lodged())
    payments.give_shares(claim.event)
    payments.settle(claim)
    assert "Settle 1 account" not in clerk.get("/console/").text
    claims.reopen(claim)
    assert stages(shown(clerk)[0])["under_review"] == (1, claim.amount_claimed)
    casework.rule_invalid(claim)
    assert "Settle 1 account whose award" in clerk.get("/console/").text


def test_an_event_stays_until_its_last_award_is_paid(client_for):
    unit, clerk = make_unit(make_party()), client_for(a_secretary())
    event = claims.priced_shutdown(unit, began_at=events.days_ago(90))
    assert shown(clerk) == []
    casework.determine(claim := claims.make_lodged(event, unit.lead_party))
    assert len(shown(clerk)) == 1
    payments.load_rates()
    payments.give_shares(event)
    payments.settle(claim)
    assert shown(clerk) == []


def report_on(event, client_for):
    url = reverse("console:progress_report", args=[event.pk])
    text = " ".join(pdf_text(client_for(a_secretary()).get(url).content).split())
    return text[text.index("Stage Parties") : text.index("not for publication")]


def test_the_panels_report_gives_no_party_away(client_for):
    event = claims.priced_shutdown()
    lodged = [claims.make_lodged(event, fuel=str(1011 + n)) for n in range(4)]
    casework.refer(lodged[0])
    text = report_on(event, client_for)
    assert "Lodged About 5 Under £5,000 £10,000" in text
    assert "Under review Fewer than 3 Withheld" in text
    assert not any(c.party.name in text or c.reference in text for c in lodged)


def test_making_a_report_does_not_stop_an_exact_release(client_for):
    event = claims.priced_shutdown()
    lodged = [claims.make_lodged(event, fuel=str(1011 + n)) for n in range(7)]
    for claim in lodged[:3]:
        casework.refer(claim)
    casework.determine(lodged[3])
    assert preview_release(event.pk).warnings == ()

    text = report_on(event, client_for)

    assert "Awarded Fewer than 3 Withheld" in text
    assert "Lodged About 5 Under £5,000 £10,000" in text
    assert "Under review About 5 About £4,900 £100" in text
    assert preview_release(event.pk).warnings == ()


def test_the_report_reads_the_same_whether_or_not_a_hidden_party_has_claimed(client_for):
    event, committee = claims.priced_shutdown(), make_committee(members=4)
    casework.refer(claims.make_lodged(event), committee)
    before = report_on(event, client_for)
    recuse(members_of(committee)[-1], (hidden := claims.make_lodged(event)).party)
    assert report_on(event, client_for) == before
    casework.refer(hidden, committee)
    assert report_on(event, client_for) == before


def test_a_report_is_rounded_against_earlier_ones_and_counts_against_a_release(client_for):
    event = claims.priced_shutdown()
    for fuel in ("1011", "1012", "1013"):
        claims.make_lodged(event, fuel=fuel)
    for _ in range(2):
        assert "About £4,900 £100 " in report_on(event, client_for)
    assert ReportedSum.objects.count() == 1

    assert claims.make_lodged(event, fuel="2000").amount_claimed == 5600

    assert "Lodged About 5 About £10,000 £10,000" in report_on(event, client_for)
    (warning,) = preview_release(event.pk).warnings
    assert warning.startswith("The Panel could work out one Party’s figure")
    assert "the sum “Lodged” in the Panel’s report of" in warning
