"""What the second release stored opens whole, even after a cost heading has been added."""

import shutil

import pytest

from tests.support.needs import ROOT
from tests.support.releases import Site, backup_by, upgraded_in_place

pytestmark = pytest.mark.slow

# The steps that docs/architecture.md gives, except that the heading is put among the others.
NEW_HEADING = [
    (
        "claims/schedules/rules/lines.py",
        '    Heading("electricity",',
        '    Heading("water", "Water", "Cooling water."),\n',
    ),
    ("claims/schedules/rules/lines.py", "    electricity: Decimal", "    water: Decimal = ZERO\n"),
    ("claims/schedules/models.py", "    electricity = ", "    water = MoneyField(default=ZERO)\n"),
]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return backup_by("second", tmp_path_factory.mktemp("second-release"))


def tree_with_new_heading(tree):
    for folder in ("p232site", "pricing", "claims", "committee", "templates", "static"):
        shutil.copytree(ROOT / folder, tree / folder)
    shutil.copy(ROOT / "manage.py", tree)
    for name, before, addition in NEW_HEADING:
        text = (tree / name).read_text()
        assert text.count(before) == 1
        (tree / name).write_text(text.replace(before, addition + before))
    Site(tree / "scratch", tree).run("makemigrations", "schedules")
    return tree


def test_its_determinations_keep_their_figures_and_undecided_claims_follow_todays_rules(
    stored,
):
    backup, claims = stored
    site, _ = upgraded_in_place(backup)

    assert site.run("recompute").startswith("No differences (prices: 1, determinations: 3,")
    assert site.ask(
        "from committee.decisions.actions.proposals import proposal_for",
        f"claims = {{name: Claim.objects.get(reference=each) for name, each in {claims}.items()}}",
        "print(claims['after_slip'].outcomes.get().award)",
        "print(proposal_for(claims['cut']).obstacles[0])",
        "final = proposal_for(claims['final'])",
        "print(*(final.findings.award_with(each.effect) for each in final.questions[0].readings))",
    ) == [
        "0.00",
        "The standard reasons were withdrawn, because it is no longer allowed as claimed.",
        "500.00 2500.00",
    ]


def test_its_determinations_are_read_after_a_cost_heading_is_added(stored, tmp_path):
    backup, claims = stored
    site = Site(tmp_path / "data", tree_with_new_heading(tmp_path))
    site.run("restore", backup)

    assert site.run("recompute").startswith("No differences (prices: 1, determinations: 3,")
    assert site.ask(
        "from decimal import Decimal",
        "from django.utils import timezone",
        "from claims.schedules.actions.storage import replace_lines",
        "from claims.schedules.queries.stored_lines import read_lines",
        "from committee.outreach.actions.paper import confirm_paper_claim",
        "from committee.sittings.actions.voting import close_vote",
        f"claim = Claim.objects.get(reference={claims['paid']!r})",
        "line = read_lines(claim.decisions.get().schedule)[0]",
        "print(*line.figures, line.avoidable_cost)",
        # Storing the same lines again leaves the digest that was signed.
        "lines = read_lines(claim.schedule)",
        "signed = claim.signed_copy.content['schedule']['sha256']",
        "print(replace_lines(claim.schedule, lines).digest == signed)",
        "replace_lines(claim.schedule, [each._replace(water=Decimal(5)) for each in lines])",
        "print(claim.schedule.digest == signed, claim.schedule.water, claim.schedule.net)",
        "print(*read_lines(claim.schedule)[0].figures)",
        # A vote that was open, and a paper claim that was waiting, can both be finished.
        "acting = {'by': User.objects.with_role('secretariat').first(), 'now': timezone.now()}",
        "motion = close_vote(motion_id=Motion.objects.get(state='open').pk, **acting)",
        "print(motion.claim.outcomes.get().award)",
        "paper = PaperClaim.objects.get()",
        "acting['by'] = User.objects.with_role('secretariat').exclude(pk=paper.recorded_by_id)[0]",
        "read = {'total': paper.total, 'received_at': paper.received_at}",
        "print(confirm_paper_claim(paper_id=paper.pk, **read, **acting).amount_claimed)",
    ) == [
        "750.00 0.00 20.00 30.00 40.00 50.00 7.00 10.000 883.00",
        "True",
        "False 20.00 2152.00",
        "1000.00 5.00 20.00 30.00 40.00 50.00 7.00 10.000",
        "1572.00",
        "1600.00",
    ]
