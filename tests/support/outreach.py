"""Claims that came on paper, through the real actions."""

from decimal import Decimal
from uuid import uuid4

from django.utils import timezone

from claims.actions.fuel_security import Heading
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.rules.lines import Line
from committee.outreach.actions.paper import confirm_paper_claim, lines_as_text, record_paper_claim
from committee.outreach.models import PaperClaim
from p232site.core.london import london_date
from p232site.files.actions.storage import store_file
from tests.support.claims import soon_after
from tests.support.payments import approver, preparer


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


def record_fuel_paper(direction, party=None, *, anticipation="0", costs_to=None, **given):
    """A /02 with its director's statement, and costs as for `make_fuel_draft`.

    Any field of PaperClaim may be given too: `stage`, `received_at`, `amends`, `correction_reason`.
    """
    event, party = direction.event, party or direction.instructions.first().lead_party
    during = {"fuel": "1000"} | {name: given.pop(name) for name in Heading.values if name in given}
    early = anticipation if isinstance(anticipation, dict) else {"fuel": anticipation}
    costs = {name: [str(early.get(name, 0)), str(during.get(name, 0))] for name in early | during}
    total = sum(Decimal(cost) for both in costs.values() for cost in both)
    received_at = given.pop("received_at", None) or soon_after(event)
    defaults = {
        "direction": direction,
        "received_at": received_at,
        "costs_to": costs_to or london_date(received_at),
        "scan": store_file(f"Scan {uuid4()}".encode(), name="scan.txt", now=timezone.now()),
        "lines": [],
        "costs": costs,
        "total": total,
        "director": "Dee Example",
        "director_amount": total,
    }
    return record_paper(event, party, **defaults | given)


def confirm_paper(paper, **details):
    """Check it as a colleague who reads the same figures. Returns the lodged claim."""
    read = {"total": paper.total, "received_at": paper.received_at, "by": approver()}
    return confirm_paper_claim(paper_id=paper.pk, **{"now": timezone.now()} | read | details)
