"""What a signature covers: everything on the check-your-answers page, as plain data."""

import hashlib
import json
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from claims.models import Claim
from claims.schedules.models import Schedule
from claims.series import ZERO
from p232site.core.london import format_moment
from p232site.market.models import Instruction

Content = dict[str, Any]

CERTIFICATION = [
    "I am a director or a Category A Authorised Person of the Lead Party.",
    "These Avoidable Costs have already been incurred. They were incurred directly, reasonably "
    "and prudently, and are specific to the Settlement Periods shown (G2.1.4).",
    "They leave out damage and injury, insurance, financing, overheads, loss-of-supply payments "
    "to the customer, and Trading and BSCCo Charges.",
    "The claim covers every instructed period of every instructed BM Unit (G3.3.3), and is true "
    "and complete to the best of my knowledge.",
]


def instructions_behind(claim: Claim) -> QuerySet[Instruction]:
    instructions = Instruction.objects.qualifying().filter(
        event=claim.event_id, lead_party=claim.party_id, direction=claim.direction_id
    )
    return instructions.select_related("bm_unit").order_by("bm_unit__code", "starts_at", "id")


def total_sought(claim: Claim) -> Decimal:
    return claim.schedule.amount if claim.schedule else ZERO


def content_of(claim: Claim) -> Content:
    """Amounts are text here, so that the content reads back from storage exactly as it was."""
    return {
        "form": claim.form_number,
        "reference": claim.reference,
        "party": str(claim.party),
        "event": claim.event.name,
        "on_behalf_of": claim.on_behalf_of,
        "statement": claim.statement,
        "other_changes": claim.other_changes,
        "instructions": [_instruction(each) for each in instructions_behind(claim)],
        "schedule": claim.schedule and _schedule(claim.schedule),
        "total": f"{total_sought(claim):.2f}",
        "evidence": [
            {"name": item.file.name, "description": item.description, "sha256": item.file.sha256}
            for item in claim.evidence.select_related("file")
        ],
        "certification": CERTIFICATION,
    }


def _instruction(instruction: Instruction) -> dict[str, str]:
    return {
        "bm_unit": instruction.bm_unit.code,
        "basis": instruction.get_basis_display(),
        "reference": instruction.reference,
        "from": format_moment(instruction.starts_at),
        "until": format_moment(instruction.ends_at) if instruction.ends_at else "",
    }


def _schedule(schedule: Schedule) -> Content:
    return {
        "units": schedule.unit_count,
        "lines": schedule.line_count,
        "sha256": schedule.digest,
        "headings": [[label, f"{amount:.2f}"] for label, amount in schedule.headings],
        "avoidable_cost": f"{schedule.avoidable_cost:.2f}",
        "volume_mwh": f"{schedule.volume_mwh:.3f}",
        "volume_value": f"{schedule.volume_value:.2f}",
        "net": f"{schedule.net:.2f}",
        "provisional": schedule.provisional,
    }


def canonical(content: Content) -> bytes:
    """The one way of writing it out. The receipt carries this, so anyone can check the digest."""
    return json.dumps(content, sort_keys=True, indent=1, ensure_ascii=False).encode()


def digest_of(content: Content) -> str:
    return hashlib.sha256(canonical(content)).hexdigest()
