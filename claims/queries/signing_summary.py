"""What the signing page puts first: each unit's totals, and what has changed in the draft."""

from typing import NamedTuple

from claims.models import Claim, Evidence, ReadyCopy
from claims.queries.signed_content import Content, content_of
from claims.rules.differences import Difference, Snapshot, differences
from claims.schedules.models import Figures
from p232site.core.london import format_moment


class UnitRow(NamedTuple):
    label: str
    figures: Figures


class Changes(NamedTuple):
    since: str
    differences: list[Difference]


def unit_rows(claim: Claim) -> list[UnitRow]:
    """Return a row for each BM Unit, dearest first, and a last one for them all."""
    if claim.schedule is None:
        return []
    units = sorted(claim.schedule.units.all(), key=lambda unit: -unit.avoidable_cost)
    total = UnitRow(f"All {len(units):,} units" if units[1:] else "In all", claim.schedule)
    return [*(UnitRow(unit.code, unit) for unit in units), total]


def snapshot_of(claim: Claim, content: Content | None = None) -> Snapshot:
    """Return what is needed to say later what has changed. Pass `content` if already loaded."""
    units = {
        unit.code: [f"{unit.avoidable_cost:.2f}", f"{unit.volume_mwh:.3f}", unit.digest]
        for unit in (claim.schedule.units.filter(line_count__gt=0) if claim.schedule else ())
    }
    notes = sorted(claim.warning_notes.values())
    return (content or content_of(claim, warnings=[])) | {"units": units, "notes": notes}


def changes_to(draft: Claim, content: Content) -> list[Changes]:
    """Compare a draft with what was sent for signature, and with the claim that it amends."""
    earlier = {}
    if ready := ReadyCopy.objects.filter(claim=draft).first():
        earlier[f"it was sent for signature on {format_moment(ready.taken_at)}"] = ready.snapshot
    if draft.amends:
        earlier[draft.amends.reference] = _as_amended(draft.amends, content)
    now = snapshot_of(draft, content) if earlier else {}
    return [Changes(since, differences(before, now)) for since, before in earlier.items()]


def _as_amended(amended: Claim, content: Content) -> Snapshot:
    """Leave out later evidence that the draft lacks: it is not lost, but passes on at signing."""
    snapshot, later = snapshot_of(amended), amended.evidence.filter(kind=Evidence.Kind.LATER)
    to_pass = set(later.values_list("file__sha256", flat=True))
    to_pass -= {file["sha256"] for file in content["evidence"]}
    return snapshot | {"evidence": [f for f in snapshot["evidence"] if f["sha256"] not in to_pass]}
