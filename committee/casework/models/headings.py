"""The headings that findings and exclusions can name."""

from claims.models import ExceptionalCost
from claims.schedules.rules.lines import HEADINGS
from committee.casework.rules.adjustments import SAVINGS


def cost_headings(*, black_start: bool) -> dict[str, str]:
    """Return each cost heading's label by its name. Savings are not a cost, so are left out."""
    if black_start:
        return {heading.name: heading.label for heading in HEADINGS if heading.name != SAVINGS}
    return {heading.value: str(heading.label) for heading in ExceptionalCost.Heading}


ALL_HEADINGS = cost_headings(black_start=True) | cost_headings(black_start=False)
