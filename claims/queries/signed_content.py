"""What a signature covers: everything on the check-your-answers page, as plain data."""

import json
from datetime import date
from decimal import Decimal
from typing import Any

from claims.models import Claim, Evidence
from claims.queries.checks import warnings_on
from claims.queries.cover import supports_of
from claims.queries.deadlines import evidence_time_sought
from claims.queries.exceptional_costs import costs_of, stated, whole_cost
from claims.queries.generators import days_of
from claims.queries.series import claim_restated_by
from claims.rules.checks import Check
from claims.rules.restating import corrections
from claims.schedules.models import Schedule
from p232site.core import digests
from p232site.core.amounts import ZERO
from p232site.core.london import format_date, format_moment
from p232site.market.models import Direction, Instruction

Content = dict[str, Any]

_SIGNATORY = "I am a director or a Category A Authorised Person of the Lead Party."

_TRUTH = "The claim is true and complete to the best of my knowledge."

_BLACK_START = [
    "These Avoidable Costs have already been incurred. They were incurred directly, reasonably "
    "and prudently, and are specific to the Settlement Periods shown (G2.1.4).",
    "They leave out damage and injury, insurance, financing, overheads, loss-of-supply payments "
    "to the customer, and Trading and BSCCo Charges.",
    "The claim covers every instructed period of every instructed BM Unit (G3.3.3).",
]

_FUEL_SECURITY = [
    "These Exceptional Costs have already been incurred, as a result of this direction (G5.2.1).",
    "They are the whole cost to date under it, and none is claimed under another direction. "
    "Earlier awards under this one will be taken off (G5.3.2).",
    "A director of the Generator signed the enclosed statement, and the Authority may be given "
    "a copy of this application (G5.4.1).",
]


def total_sought(claim: Claim) -> Decimal:
    return claim.schedule.amount if claim.schedule else max(ZERO, whole_cost(claim))


def content_of(claim: Claim, warnings: list[Check] | None = None) -> Content:
    """Return what the signatory signs. Pass `warnings` if they are already loaded.

    Amounts are text, so that the content reads back from storage exactly as it was.
    """
    warnings = warnings_on(claim) if warnings is None else warnings
    instructions = claim.instructions().select_related("bm_unit")
    declarations = _BLACK_START if claim.is_black_start else _FUEL_SECURITY
    return {
        "form": claim.form_number,
        "reference": claim.reference,
        "party": str(claim.party),
        "event": claim.event.name,
        "on_behalf_of": claim.on_behalf_of,
        "statement": claim.statement,
        "other_changes": claim.other_changes,
        "instructions": [
            _instruction(each) for each in instructions.order_by("bm_unit__code", "starts_at", "id")
        ],
        "schedule": claim.schedule and _schedule(claim.schedule),
        "fuel_security": claim.direction and _fuel_security(claim, claim.direction),
        "total": f"{total_sought(claim):.2f}",
        "evidence": [_evidence(item, claim) for item in claim.evidence.select_related("file")],
        "evidence_until": format_date(until) if (until := evidence_time_sought(claim)) else None,
        "certification": [_SIGNATORY, *declarations, _TRUTH],
        "method": claim.method,
        "amends": claim.amends and claim.amends.reference,
        "warnings": list(map(_warning, warnings)),
    }


def _warning(check: Check) -> Content:
    at_stake = check.at_stake and f"{check.at_stake:.2f}"
    warning = {"topic": check.topic, "sentence": check.sentence, "at_stake": at_stake}
    return {**warning, "key": check.key, "note": check.note} if check.note else warning


def _fuel_security(claim: Claim, direction: Direction) -> Content:
    runs_to = f", for costs to {format_date(claim.costs_to)}" if claim.costs_to else ""
    return {
        "direction": f"{direction}, given on {format_moment(direction.given_at)}",
        "direction_text": direction.text,
        "period": f"{claim.get_stage_display()} claim{runs_to}",
        "director": claim.director,
        "generators": [
            {
                "name": each.name,
                "director": each.director,
                "bm_units": each.bm_units,
                "amount": f"{each.amount:.2f}",
                "days": _days(*days_of(each)),
            }
            for each in claim.generators.all()
        ],
        "costs": [
            [
                str(cost),
                *(f"{n:.2f}" for n in (cost.anticipation, cost.security_period, cost.amount)),
            ]
            for cost in claim.costs.all()
        ],
        "anticipation": f"{stated(claim, 'anticipation'):.2f}",
        "security_period": f"{stated(claim, 'security_period'):.2f}",
        **_against_earlier(claim),
    }


def _days(first: date, last: date | None) -> str:
    return f"{format_date(first)} to {format_date(last)}" if last else f"From {format_date(first)}"


def _against_earlier(claim: Claim) -> Content:
    if (earlier := claim_restated_by(claim)) is None:
        return {}
    before, now = costs_of(earlier), costs_of(claim)
    lowered = corrections(before, now)
    totals = {label: (sum(before.get(label, ())), sum(cost)) for label, cost in now.items()}
    return {
        "earlier": {
            "reference": earlier.reference,
            "total": f"{whole_cost(earlier):.2f}",
            "new": f"{whole_cost(claim) - whole_cost(earlier):.2f}",
            "headings": [
                [label, *(f"{amount:.2f}" for amount in (was, to_date - was, to_date))]
                for label, (was, to_date) in totals.items()
                if was or to_date
            ],
            "corrections": [[figure, f"{was:.2f}", f"{now:.2f}"] for figure, was, now in lowered],
            "reason": claim.correction_reason if lowered else "",
        }
    }


def _evidence(item: Evidence, claim: Claim) -> Content:
    """Leave out `supports` when it is empty, so that a claim without any keeps its digest."""
    file = {"name": item.file.name, "description": item.description, "sha256": item.file.sha256}
    supports = [[label, amount and f"{amount:.2f}"] for label, amount in supports_of(item, claim)]
    return {**file, "supports": supports} if supports else file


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
    """Serialise the content for hashing. The receipt attaches this, so anyone can check it."""
    return json.dumps(content, sort_keys=True, indent=1, ensure_ascii=False).encode()


def digest_of(content: Content) -> str:
    return digests.digest_of(canonical(content))
