"""Claims that came on paper, through the real actions."""

from decimal import Decimal

from django.utils import timezone

from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.rules.lines import Line
from committee.outreach.actions.paper import lines_as_text, record_paper_claim
from committee.outreach.models import PaperClaim
from p232site.files.actions.storage import store_file
from tests.support.claims import soon_after
from tests.support.payments import preparer


def record_paper(event, party, **details):
    """£1,000 of fuel and 10 MWh in each instructed period."""
    now = timezone.now()
    lines = [
        Line(unit, *period, fuel=Decimal(1000), volume_mwh=Decimal(10))
        for unit, periods in periods_to_cover(event, party.pk).items()
        for period in periods
    ]
    defaults = {
        "received_at": soon_after(event).replace(second=0, microsecond=0),
        "scan": store_file(b"A scan", name="scan.txt", now=now),
        "signatory": "Pat Example",
        "email": "pat@example.org",
        "statement": "See the scan.",
        "lines": lines_as_text(lines),
        "total": Decimal(1000 * len(lines)),
    }
    paper = PaperClaim(event=event, party=party, **defaults | details)
    return record_paper_claim(paper=paper, by=preparer(), now=now)
