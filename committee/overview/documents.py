"""The Panel's progress report. It names no Party, and every figure in it is rounded."""

from datetime import datetime

from committee.disclosure.rules import Sum
from committee.overview.queries.progress import STUCK_DAYS, Progress
from committee.overview.queries.report import ReportSums, count_in_words, report_sums
from committee.overview.queries.stages import Stage, Tally
from committee.totals.rules import to_nearest
from p232site.files.documents.pdf import render_pdf

# Every row is always there, because its presence alone would tell of a claim.
_WORK = {
    "unreached": "Parties with nobody to sign",
    "to_refer": "Claims to refer",
    "to_word": "Claims that lack reasons",
    "to_list": "Claims to put on an agenda",
    "overdue": "Claims with an answer overdue",
    "idle": f"Claims with no move in {STUCK_DAYS} days",
    "held": "Claims whose payment is held",
}


def render_report(progress: Progress, now: datetime, sums: ReportSums | None = None) -> bytes:
    by_stage = (sums or report_sums(progress.event.pk, now)).by_stage
    parties = {stage: progress.tallies.get(stage, Tally()).parties for stage in Stage}
    context = {
        "progress": progress,
        "rows": [
            (stage.label, count_in_words(count), *_pounds(stage, by_stage.get(stage)))
            for stage, count in parties.items()
        ],
        "work": [(label, count_in_words(progress.counts[key])) for key, label in _WORK.items()],
        "made_at": now,
    }
    return render_pdf("overview/report_pdf.html", context)


def _pounds(stage: Stage, given: Sum | None) -> tuple[str, str]:
    """Return a stage's sum in words, and the step to which it is rounded."""
    if given is None:
        return "–" if stage in (Stage.UNCLAIMED, Stage.NOTHING) else "Withheld", ""
    rounded, step = to_nearest(given.amount, given.step), f"£{given.step:,.0f}"
    return f"About £{rounded:,.0f}" if rounded else f"Under £{given.step / 2:,.0f}", step
