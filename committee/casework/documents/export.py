"""The comparison page's rows as a table to download."""

from collections.abc import Iterator, Mapping

from committee.casework.rules.side_by_side import Row

_STAGES = ("as claimed", "as allowed")


def export_headings(measures: Mapping[str, str], measure: str, *, black_start: bool) -> list[str]:
    headings = ["Reference", "Party ID", "Lead Party", "Status", "BM Units", "Fuel type"]
    headings += [f"Whole claim {stage} (£)" for stage in _STAGES]
    for label in measures.values():
        headings += [*(f"{label} {stage} (£)" for stage in _STAGES), f"{label}: why no figure"]
    if black_start:
        headings += ["Periods", "Periods with metered data"]
        headings += [f"Gap from metered {stage} (MWh)" for stage in _STAGES]
    headings += ["Evidence cover (%)", "BM Unit placed", f"Peers’ median: {measures[measure]} (£)"]
    headings += [f"{what} {stage}" for stage in _STAGES for what in ("Place", "Times the median")]
    return [*headings, "Out of", "Outlier", "Why no place"]


def export_cells(row: Row, *, black_start: bool) -> Iterator[object]:
    case, placing = row.case, row.placing
    yield from (case.reference, case.party_code, case.party, case.status, ", ".join(row.units))
    yield from (row.fuel_type, case.claimed, case.allowed)
    for claimed, allowed in row.rates.values():
        yield from (claimed.value, allowed.value, allowed.lacking or claimed.lacking)
    if black_start:
        yield from (row.claimed_gap.lines, row.claimed_gap.compared)
        yield from (gap.mwh if gap.compared else None for gap in (row.claimed_gap, row.allowed_gap))
    rank = placing.claimed if placing.allowed.lacking else placing.allowed
    yield from (case.cover, placing.entry.code, rank.median)
    for each in (placing.claimed, placing.allowed):
        yield from (each.place, each.multiple)
    yield from (rank.among, None if placing.allowed.lacking else placing.is_outlier)
    yield placing.allowed.lacking
