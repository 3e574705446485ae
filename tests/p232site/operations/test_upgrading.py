"""What the first release stored opens whole, and today's rules say what they make of it."""

import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support.needs import ROOT, lacking, need_pango, program
from tests.support.service import own_environment, p232

pytestmark = pytest.mark.slow

FIRST_RELEASE = "e86a6d2bc0d9eddb361c8940ae50cc429c75fce1"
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
def site(tmp_path_factory):
    """A backup made by that release's own code, restored by today's."""
    folder = tmp_path_factory.mktemp("first-release")
    need_pango()
    command = [program("git"), "archive", FIRST_RELEASE]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        lacking("the first release in git's history")
    subprocess.run([program("tar"), "-x", "-C", folder], input=archive.stdout, check=True)
    settings = {"DJANGO_SETTINGS_MODULE": "p232site.settings", "PYTHONPATH": str(folder)}
    script, backup = Path(__file__).with_name("first_release_site.py"), folder / "backup.zip"
    made = subprocess.run(
        [sys.executable, script, backup],
        env=own_environment(folder / "old", **settings),
        capture_output=True,
        text=True,
    )
    assert made.returncode == 0, made.stderr
    environment = own_environment(folder / "new")

    def run(*arguments):
        result = p232(*arguments, environment=environment)
        assert result.returncode == 0, result.stderr
        return result.stdout

    run("restore", backup)
    return SimpleNamespace(run=run, **dict(zip(NAMES, json.loads(made.stdout), strict=True)))


def ask(site, *lines):
    return site.run("shell", "--verbosity=0", "--command", "\n".join(lines)).splitlines()


def test_its_backup_restores_and_verifies(site):
    assert site.run("verify_audit").startswith("Verified.")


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
    assert ask(
        site,
        "from committee.payments.queries.accounts import Account",
        f"for each in {claims}: print(Account(Claim.objects.get(reference=each)).balance)",
    ) == ["0.00", "-4000.00", "0.00"]


def test_former_names_and_lead_parties_are_recovered(site):
    assert ask(
        site,
        f"print(Party.objects.called({site.old_name!r}).get().name)",
        f"print(Payment.objects.filter(claim__reference={site.sound!r}).first().party_name)",
        "print(LeadPartyChange.objects.get().to_party.code)",
    ) == ["Renamed Example", site.old_name, "BUYER"]


def test_its_queued_jobs_still_run_and_an_overtaken_instruction_is_then_held(site):
    assert ask(
        site,
        "from django.utils.module_loading import import_string",
        "for job in Job.objects.all(): import_string(job.function)(*job.arguments)",
        "print(*Payment.objects.exclude(held_because=''))",
        "print(Outcome.objects.filter(notice=None).count())",
    )[-2:] == [site.overtaken, "0"]
