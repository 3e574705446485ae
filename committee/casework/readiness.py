"""What still stands between an assessment and a determination."""

from collections.abc import Iterator, Sequence

from claims.rules.checks import blocking
from committee.casework.checks import checks_on
from committee.casework.models import Assessment, Guidance


def obstacles_to(assessment: Assessment, guidance: Sequence[Guidance]) -> Iterator[str]:
    """The sentences of release 1.0. Pages read `checks.checks_on`."""
    yield from blocking(checks_on(assessment, guidance=guidance))
