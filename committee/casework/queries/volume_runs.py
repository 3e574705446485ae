"""Which Settlement Run the allowed volumes really come from (COMMITTEE-8, MONEY-9)."""

from collections import Counter
from collections.abc import Container

from claims.models import Claim
from claims.queries.volumes import baselines_of
from committee.casework.queries.basis import units_filled_from_interim
from committee.casework.rules.adjustments import VOLUME, Table
from committee.casework.rules.assessing import Working
from pricing.reference.queries.volumes import published_volumes
from pricing.rules.volumes import INTERIM_RUN


def outdated_volumes(
    claim: Claim, allowed: Table, working: Working, metered_findings: Container[str]
) -> dict[str, dict[str, int]]:
    """Count each unit's volumes that are from the `interim` run, or that a run has `revised`.

    It concerns volumes that a finding took from Elexon's data, and those that the Party took from
    the interim run and no finding has dealt with.
    """
    set_by, filled = working.volume_set_by, units_filled_from_interim(claim)
    places = [
        place
        for place in allowed
        if (set_by[place] in metered_findings if place in set_by else place[0] in filled)
    ]
    if not places:
        return {}
    days, baselines = [place[1] for place in places], baselines_of(claim)
    published = published_volumes({place[0] for place in places}, min(days), max(days))
    interim, revised = Counter[str](), Counter[str]()
    for place in published.keys() & places:
        unit, data = place[0], published[place]
        if (suggested := data.suggested(baselines.of(unit))) is None:
            continue
        agrees = suggested == allowed[place][VOLUME]
        if data.run == INTERIM_RUN and (agrees or place in set_by):
            interim[unit] += 1
        elif data.run != INTERIM_RUN and not agrees:
            revised[unit] += 1
    return {"interim": dict(interim), "revised": dict(revised)}
