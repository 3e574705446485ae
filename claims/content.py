"""What a signature covers: everything on the check-your-answers page, as plain data."""

import hashlib
import json
from decimal import Decimal
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import QuerySet

from claims.models import Claim
from claims.series import ZERO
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
    """The zero floor applies to the net sum, not to each line (MONEY-4)."""
    return max(ZERO, claim.schedule.net) if claim.schedule else ZERO


def content_of(claim: Claim) -> Content:
    schedule = claim.schedule
    content = {
        "form": claim.form_number,
        "reference": claim.reference,
        "party": str(claim.party),
        "event": claim.event.name,
        "on_behalf_of": claim.on_behalf_of,
        "statement": claim.statement,
        "other_changes": claim.other_changes,
        "schedule": schedule
        and {
            "lines": schedule.line_count,
            "avoidable_cost": schedule.avoidable_cost,
            "volume_value": schedule.volume_value,
            "provisional": schedule.provisional,
            "revision": claim.revision_of("schedule"),
        },
        "total": total_sought(claim),
        "evidence": [
            {"name": item.file.name, "description": item.description, "sha256": item.file.sha256}
            for item in claim.evidence.select_related("file")
        ],
        "certification": CERTIFICATION,
    }
    plain: Content = json.loads(json.dumps(content, cls=DjangoJSONEncoder))
    return plain


def digest_of(content: Content) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
