"""The Panel's progress report. It names no Party, and no figure in it can be traced to one."""

from datetime import datetime
from decimal import Decimal

from django.conf import settings

from committee.overview.queries.progress import Progress
from committee.overview.queries.stages import Tally
from committee.totals.rules import to_nearest
from p232site.files.documents.pdf import render_pdf


def render_report(progress: Progress, now: datetime) -> bytes:
    context = {
        "progress": progress,
        "rows": [(stage, tally, _rough(tally)) for stage, tally in progress.rows],
        "fewest": settings.P232_FEWEST_PARTIES,
        "made_at": now,
    }
    return render_pdf("overview/report_pdf.html", context)


def _rough(tally: Tally) -> Decimal | None:
    """Two figures only, so that one report taken from the next gives little away."""
    if not tally.pounds or tally.parties < int(settings.P232_FEWEST_PARTIES):
        return None
    return to_nearest(tally.pounds, Decimal(10) ** (tally.pounds.adjusted() - 1))
