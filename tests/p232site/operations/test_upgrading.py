"""What the first release stored opens whole, and today's rules say what they make of it."""

from types import SimpleNamespace

import pytest

from tests.support.releases import Site, backup_by, upgraded_in_place

pytestmark = pytest.mark.slow

NAMES = [
    "old_name",
    "sound",
    "uninstructed",
    "one_vote",
    "overtaken",
    "first",
    "in_full",
    "replacement",
    "final",
]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return backup_by("first", tmp_path_factory.mktemp("first-release"))


@pytest.fixture(scope="module")
def site(stored):
    """A backup made by that release with the wrong key, restored today with the true one."""
    backup, records = stored
    site = Site(backup.parent / "new")
    site.run("restore", backup)
    return SimpleNamespace(run=site.run, ask=site.ask, **dict(zip(NAMES, records, strict=True)))


def test_its_backup_restores_and_verifies(site):
    assert site.run("verify_audit").startswith("Verified.")


def test_its_second_factors_open_with_the_true_key_and_no_other_is_taken(site, stored, tmp_path):
    assert site.run("accept_key") == "The database accepts the secret key.\n"
    assert (
        "Neither P232_SECRET_KEY nor"
        in Site(tmp_path, key="x").attempt("restore", stored[0]).stderr
    )


def test_its_site_is_upgraded_in_place_and_can_go_back(stored, tmp_path):
    upgraded, last = upgraded_in_place(stored[0])
    gone_back = Site(tmp_path, tree=last.parent)
    gone_back.run("restore", last)
    assert upgraded.run("verify_audit") == gone_back.run("verify_audit")


def test_recompute_passes_and_reports_what_todays_rules_would_have_stopped(site):
    head = site.run("verify_audit")
    verdict, _, *found = site.run("recompute").splitlines()

    assert verdict == "No differences (prices: 4, determinations: 9, instructions: 7)."
    expected = [
        (site.uninstructed, "4 periods for which this Party has no instruction"),
        (site.uninstructed, "Interim Information run"),
        (site.uninstructed, "10.0 times as much"),
        (site.one_vote, "carried with no quorum: 1 voted"),
        (site.overtaken, "its award was £4,000.00, and is now £400.00"),
        (site.first, "paid after its claim had been reopened"),
        (site.first, "shares for a first day that has been corrected"),
        (site.in_full, "shares for a first day that has been corrected"),
        (site.in_full, "not set against £4,000.00 paid under an earlier claim"),
        (site.final, "no account of what was refused on earlier claims"),
    ]
    for record, words in expected:
        assert any(line.startswith(f"{record}: ") and words in line for line in found), words
    assert len(found) == len(expected)
    assert site.run("verify_audit") == head


def test_its_payments_add_up_to_one_account_each(site):
    claims = [site.sound, site.replacement, site.final]
    assert site.ask(
        "from committee.payments.queries.accounts import Account",
        f"for each in {claims}: print(Account(Claim.objects.get(reference=each)).balance)",
    ) == ["0.00", "-4000.00", "0.00"]


def test_its_decisions_are_shown_to_their_parties(site):
    shown = site.ask(
        "from django.utils.html import escape",
        "from django.template import Context, Template",
        "tag = Template('{% load decisions %}{% decision_as_notified outcome %}')",
        # Its notices are still queued. Nothing is committed, so they stay so for other tests.
        "from django.db import transaction",
        "transaction.set_autocommit(False)",
        "Outcome.objects.update(issued_at=Decision.objects.last().decided_at)",
        "for each in Decision.objects.all():",
        "    page, findings = tag.render(Context({'outcome': each.outcome})), each.findings or {}",
        "    words = [each.reasons, *(step['reason'] for step in findings.get('steps', ()))]",
        "    words += [row['label'] for row in findings.get('rows', ())]",
        "    print(all(escape(text) in page for text in words))",
    )
    assert set(shown) == {"True"}


def test_former_names_and_lead_parties_are_recovered(site):
    assert site.ask(
        f"print(Party.objects.called({site.old_name!r}).get().name)",
        f"print(Payment.objects.filter(claim__reference={site.sound!r}).first().party_name)",
        "print(LeadPartyChange.objects.get().to_party.code)",
    ) == ["Renamed Example", site.old_name, "BUYER"]


def test_its_queued_jobs_still_run_and_an_overtaken_instruction_is_then_held(site):
    assert site.ask(
        "from django.utils.module_loading import import_string",
        "for job in Job.objects.all(): import_string(job.function)(*job.arguments)",
        "print(*Payment.objects.exclude(held_because=''))",
        "print(Outcome.objects.filter(notice=None).count())",
    )[-2:] == [site.overtaken, "0"]
