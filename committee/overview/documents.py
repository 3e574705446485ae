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
        "rows": [(stage, tally, _rounded_sum(tally)) for stage, tally in progress.rows],
        "fewest": settings.P232_FEWEST_PARTIES,
        "made_at": now,
    }
    return render_pdf("overview/report_pdf.html", context)


def _rounded_sum(tally: Tally) -> Decimal | None:
    """Round to two significant figures so that comparing reports reveals little, or withhold."""
    if not tally.pounds or tally.parties < int(settings.P232_FEWEST_PARTIES):
        return None
    return to_nearest(tally.pounds, Decimal(10) ** (tally.pounds.adjusted() - 1))
