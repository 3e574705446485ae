from collections import Counter

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from committee.payments.actions import runs
from committee.payments.models import Payment, Run
from committee.payments.queries.accounts import decisions_to_instruct
from committee.payments.queries.runs import RunBook
from p232site.core.errors import Refused
from p232site.core.london import london_date
from tests.support import casework, claims, payments
from tests.support.database import built_once
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import make_party

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


@pytest.fixture
@built_once
def awards():
    event = claims.priced_shutdown()
    fuel = {"ALPHA": "1000.01", "B": "1100.02", "C": "1200.05", "D": "1300.07"}
    lodged = [claims.make_lodged(event, make_party(code), fuel=n) for code, n in fuel.items()]
    for claim in lodged:
        casework.determine(claim)
    payments.load_rates()
    payments.give_shares(event)
    return lodged


def on(run, by=None):
    return {"run_id": run.pk, "by": by or payments.preparer(), "now": timezone.now()}


def today():
    return london_date(timezone.now())


def approved(awards):
    run, _ = payments.prepare_together(*awards)
    payments.approve_together(run)
    return run


def test_a_run_changes_no_penny_and_nets_each_party(awards):
    alone = Counter()
    with transaction.atomic():
        for payment in map(payments.prepare, awards):
            alone[payment.claim.party.code] -= payment.amount
            alone.update({p: type(payment.amount)(c) for p, c in payment.charges.items()})
        transaction.set_rollback(True)
    entries = RunBook(approved(awards)).entries
    assert {each.party: each.to_pay - each.to_receive for each in entries} == alone
    assert all(not (each.to_pay and each.to_receive) for each in entries)
    assert sum(each.to_pay for each in entries) == sum(each.to_receive for each in entries)


def test_the_agents_files_name_no_claim(awards, client_for):
    run = approved(awards)
    run_jobs()
    clerk = client_for(payments.preparer())
    table, pdf = (clerk.get(f"{run.get_absolute_url()}file.{e}").getvalue() for e in ("csv", "pdf"))
    assert len(table.splitlines()) == 7  # headings, four claimants and two other payers
    assert "Page 1 of 1" in (text := pdf_text(pdf))
    assert not any(claim.reference in table.decode() + text for claim in awards)


def test_a_run_for_few_parties_needs_a_reason(awards):
    with pytest.raises(Refused, match="Wait for more, or give a reason"):
        payments.prepare_together(*awards[:2])
    assert not Run.objects.exists()
    run, _ = payments.prepare_together(*awards[:3])
    claims.reopen(awards[0])
    with pytest.raises(Refused, match="Give a reason, or cancel the run"):
        payments.approve_together(run)
    assert set(run.payments.values_list("status", flat=True)) == {"prepared"}
    assert len(payments.approve_together(run, reason="The rest are months off.").done) == 2


def test_what_cannot_be_paid_alone_is_left_out_with_its_reason(awards):
    payments.prepare(awards[0])
    run, batch = payments.prepare_together(*awards)
    assert "is still open" in dict(batch.skipped)[awards[0]]
    assert run.payments.count() == 3


def test_a_second_person_approves_just_what_they_saw(awards):
    run, _ = payments.prepare_together(*awards)
    seen = RunBook(run).fingerprint
    with pytest.raises(Refused, match="a colleague must approve"):
        payments.approve_together(run, by=payments.preparer())
    payments.cancel(run.payments.first())
    with pytest.raises(Refused, match="changed while you were reading"):
        payments.approve_together(run, fingerprint=seen)
    assert len(payments.approve_together(run).done) == 3
    assert decisions_to_instruct(payments.preparer()).count() == 1


def test_an_instruction_in_a_run_cannot_also_go_alone(awards, client_for):
    run, _ = payments.prepare_together(*awards)
    one = run.payments.first()
    with pytest.raises(Refused, match="is part of RUN-1"):
        payments.approve(one)
    payments.approve_together(run)
    for step in (payments.send, payments.pay, payments.cancel):
        with pytest.raises(Refused, match="is part of RUN-1"):
            step(one)
    url = reverse("console:payment_file", args=[one.pk, "csv"])
    assert client_for(payments.preparer()).get(url).status_code == 404
    with pytest.raises(Refused, match="is still open"):
        payments.prepare_together(*awards)


def test_one_held_award_holds_the_run_until_it_is_cancelled(awards, client_for):
    run, clerk = approved(awards), client_for(payments.preparer())
    claims.reopen(awards[0])
    assert clerk.get(f"{run.get_absolute_url()}file.csv").status_code == 302
    assert "Do not send RUN-1" in clerk.get("/console/").text
    with pytest.raises(Refused, match="is held"):
        runs.record_run_paid(paid_on=today(), **on(run))
    assert not Payment.objects.filter(status="paid").exists()
    runs.record_run_sent(**on(run))
    assert "Recall RUN-1" in clerk.get("/console/").text
    runs.cancel_run(reason="Reopened.", **on(run))
    assert clerk.get(f"{run.get_absolute_url()}file.csv").status_code == 404
    assert len(payments.prepare_together(*awards)[1].done) == 3


def test_a_held_run_gives_each_cause_once(awards, client_for):
    run = approved(awards)
    runs.record_run_sent(**on(run))
    payments.give_shares(run.event, ALPHA=-1, DELTA=-1)
    page = client_for(payments.preparer()).get(run.get_absolute_url()).text
    assert page.count("New shares have been loaded") == 1
    assert "4 instructions: New shares have been loaded" in page
    assert "To be recalled" in page.partition("<h1>")[2].partition("</h1>")[0]


def test_a_run_recorded_as_paid_in_error_is_reversed_by_two_people(awards):
    run = approved(awards)
    runs.record_run_paid(paid_on=today(), **on(run))
    runs.ask_to_reverse_run(reason="It was the other run.", **on(run))
    with pytest.raises(Refused, match="a colleague must confirm"):
        runs.settle_run_reversal(confirmed=True, **on(run))
    runs.settle_run_reversal(confirmed=True, **on(run, payments.approver()))
    assert set(run.payments.values_list("status", flat=True)) == {"approved"}


def downloads(client, run):
    return [client.get(f"{run.get_absolute_url()}file.{e}").status_code for e in ("csv", "pdf")]


def test_a_runs_files_are_withheld_once_any_award_in_it_is_paid(awards, client_for):
    run, clerk = approved(awards), client_for(payments.preparer())
    assert downloads(clerk, run)[0] == 200
    runs.record_run_paid(paid_on=today(), **on(run))
    assert downloads(clerk, run) == [302, 302]

    bounced = payments.bounce(run.payments.first())
    assert downloads(clerk, run) == [302, 302]
    page = clerk.get(run.get_absolute_url()).text
    assert "Only part of this run" in page
    assert "Download" not in page
    assert "Cancel the unpaid part of RUN-1" in clerk.get("/console/").text
    runs.cancel_run(reason="One bounced.", **on(run))
    assert downloads(clerk, run) == [404, 404]
    assert [each.claim for each in decisions_to_instruct(payments.preparer())] == [bounced.claim]


def test_a_cancelled_run_that_was_paid_holds_the_run_that_replaced_it(awards, client_for):
    first, clerk = approved(awards), client_for(payments.preparer())
    runs.cancel_run(reason="Wrong date.", **on(first))
    second = approved(awards)
    address = reverse("console:run_paid_anyway", args=[first.pk])
    assert address in clerk.get(first.get_absolute_url()).text
    assert clerk.get(address).context["effect"].balance_after == 0
    clerk.post(address, {"paid_on": today(), "reason": "On the statement."})
    colleague = client_for(payments.approver())
    assert "Confirm that RUN-1 was paid although" in colleague.get("/console/").text
    colleague.post(reverse("console:run_reversal_confirm", args=[first.pk]))

    assert RunBook(first).status == "paid"
    assert downloads(clerk, second) == [302, 302]
    runs.cancel_run(reason="Paid already.", **on(second))
    assert not decisions_to_instruct(payments.preparer()).exists()


def test_a_run_that_bounces_after_a_later_payment_leaves_every_award_owed(awards):
    run = approved(awards)
    runs.record_run_paid(paid_on=today(), **on(run))
    payments.redetermine(awards[0], fuel="3000")
    payments.settle(awards[0])
    payments.bounce_run(run)
    runs.cancel_run(reason="Bounced.", **on(run))
    assert RunBook(approved(awards)).principal == RunBook(run).principal


def test_every_page_of_a_run_with_no_instructions_opens_and_refuses(awards, client_for):
    run, _ = payments.prepare_together(*awards)
    for each in run.payments.all():
        payments.cancel(each)
    colleague = client_for(payments.approver())
    typed = {"reason": "Why not.", "paid_on": today(), "fingerprint": RunBook(run).fingerprint}
    assert colleague.get(reverse("console:runs")).status_code == 200
    assert "cancelled out of it" in colleague.get(run.get_absolute_url()).text
    for step in ["approve", "sent", "paid", "cancel", "reverse", "paid_anyway", "reversal_confirm"]:
        address = reverse(f"console:run_{step}", args=[run.pk])
        assert colleague.get(address).status_code == 200
        assert colleague.post(address, typed).context["form"].non_field_errors()
    assert downloads(colleague, run) == [404, 404]
    with pytest.raises(Refused, match="cancelled out of RUN-1"):
        _ = RunBook(run).first
