"""Reading figures from a spreadsheet, where they may have many places or be written "nil"."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from p232site.core.amounts import round_half_away
from p232site.core.errors import Refused
from p232site.core.typed import NIL
from p232site.files.tables import cells


@dataclass(frozen=True)
class Figure(cells.Number):
    """A number reader that keeps extra decimal places, so that `rounded` can report the change."""

    def __call__(self, cell: str) -> Decimal:
        try:
            return super().__call__("0" if cell.lower() in NIL else cell)
        except Refused:
            return cells.Number.__call__(replace(self, places=None), cell)


def rounded(
    column: Sequence[Decimal | None], places: int
) -> tuple[list[Decimal | None], int, Decimal]:
    """Return the figures rounded half away from zero, how many changed, and the net change."""
    step, figures = Decimal(1).scaleb(-places), list(column)
    if all(map(step.same_quantum, filter(None, column))):
        return figures, 0, Decimal(0)
    moves = []
    for at, figure in enumerate(column):
        if figure and (exact := round_half_away(figure, places)) != figure:
            figures[at] = exact
            moves.append(exact - figure)
    return figures, len(moves), sum(moves, Decimal(0))
