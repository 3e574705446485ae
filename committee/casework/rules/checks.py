"""Checks on the committee's figures, worded to make sense both before and after a vote."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from statistics import median

from claims.rules.checks import Check, shortened
from committee.casework.rules.adjustments import Place
from p232site.core.amounts import format_money

OUTLYING = "Cost per MWh far from other claims"
REUSED = "Evidence already used in another of this Party’s claims"
COMPARISONS = (OUTLYING, REUSED)
INSTRUCTIONS = "Periods that do not match the instructions on record"
UNINSTRUCTED = "No instruction"
NO_DIRECTION = "No direction"
PAID_ONCE = "A period is paid for once"
AUTHORITY = "The Authority"
PRICE = "Single Imbalance Price"
SETTLEMENT_RUN = "Settlement Run"
LATE_DOCUMENTS = "Late documents"
_ABOVE = "More than was claimed"


def periods(count: int, kind: str = "") -> str:
    return f"{count:,} {kind}period{'' if count == 1 else 's'}"


def lacking_periods(missing: Mapping[str, int]) -> list[Check]:
    """Block for each BM Unit in `missing`, which counts its instructed periods with no figures."""
    return shortened(
        Check(
            INSTRUCTIONS,
            f"{unit} leaves out {periods(count, 'instructed ')} (G3.3.3). The committee must make "
            "a finding on them.",
            blocks=True,
        )
        for unit, count in sorted(missing.items())
    )


def uninstructed_claimed(surplus: Mapping[str, int]) -> list[Check]:
    return shortened(
        Check(
            INSTRUCTIONS,
            f"{unit} claims for {periods(count)} with no instruction. They count for nothing.",
        )
        for unit, count in sorted(surplus.items())
    )


def award_against_instructions(
    awarded: Mapping[Place, Decimal], instructed: Collection[Place]
) -> Iterator[Check]:
    """Check that `awarded`, each line's A − B, covers exactly the instructed periods (G3.3.3)."""
    if surplus := [place for place in awarded if place not in instructed]:
        yield Check(
            UNINSTRUCTED,
            f"The award covers {periods(len(surplus))} for which this Party has no instruction on "
            f"record, starting with {min(surplus)[0]}. The committee must reopen it.",
            at_stake=sum((awarded[place] for place in surplus), Decimal(0)),
            blocks=True,
        )
    if missing := [place for place in instructed if place not in awarded]:
        yield Check(
            INSTRUCTIONS,
            f"The award leaves out {periods(len(missing), 'instructed ')}, starting with "
            f"{min(missing)[0]} (G3.3.3).",
            blocks=True,
        )


def undirected(allowed: Decimal) -> Check:
    return Check(
        NO_DIRECTION,
        "No BM Unit of this Party is on record under the direction, so it has no claim (G5.2.1).",
        at_stake=allowed,
        blocks=True,
    )


def awarded_elsewhere(
    own: Mapping[Place, Decimal], elsewhere: Collection[Place], *, other: str | None
) -> list[Check]:
    """Block periods that another award covers. `other` names that claim, if the reader may know."""
    shared = [place for place in own if place in elsewhere]
    remedy = (
        f"also in the award on {other}. One of the two must give them up"
        if other
        else "in question. The secretariat can see why, and must settle it"
    )
    return shortened(
        Check(
            PAID_ONCE,
            f"{unit} has {periods(count)} that {'is' if count == 1 else 'are'} {remedy}.",
            at_stake=sum((own[place] for place in shared if place[0] == unit), Decimal(0)),
            blocks=True,
        )
        for unit, count in sorted(Counter(place[0] for place in shared).items())
    )


def excluded_heading(reference: str, label: str, allowed: Decimal, binds: bool) -> Iterator[Check]:
    """Flag an excluded heading. It blocks for Black Start (G2.2.2), not Fuel Security (G5.7)."""
    if allowed:
        says = (
            f"excludes the heading “{label}”, so it must be refused"
            if binds
            else f"is against the heading “{label}”. For Fuel Security that is guidance only"
        )
        yield Check(AUTHORITY, f"The Authority’s {reference} {says}.", allowed, binds)


def settlement_runs(named: str, loaded: Collection[str]) -> Iterator[Check]:
    if named == "II":
        yield Check(
            SETTLEMENT_RUN,
            "The figures rest on the Interim Information run. A determination needs the Initial "
            "Settlement Run or a later one (G1.2.1(a)).",
            blocks=True,
        )
    for run in sorted(set(loaded) - {named}) if named else ():
        sentence = (
            f"The reasons name the {named} run, but the settlement data loaded is from {run}."
        )
        yield Check(SETTLEMENT_RUN, sentence, blocks=True)


def volumes_from_earlier_runs(
    interim: Mapping[str, int], revised: Mapping[str, int]
) -> list[Check]:
    """Each mapping counts periods by BM Unit. It is the volumes really used that matter."""
    sentences = [
        f"The volume of {unit} in {periods(count)} is from the Interim Information run. A "
        "determination needs the Initial Settlement Run or a later one (G1.2.1(a)). Once that is "
        "loaded, set the volumes to those metered."
        for unit, count in sorted(interim.items())
    ] + [
        f"The volume of {unit} in {periods(count)} was taken from Elexon’s data, and is not what "
        "the latest run shows. Set the volumes to those metered, or make another finding on them."
        for unit, count in sorted(revised.items())
    ]
    return shortened(Check(SETTLEMENT_RUN, sentence, blocks=True) for sentence in sentences)


def price_corrected(award: Decimal, at_corrected_price: Decimal | None) -> Iterator[Check]:
    if at_corrected_price is not None:
        yield Check(
            PRICE,
            f"The price or the suspension has been corrected since the award of "
            f"{format_money(award)}. The same costs and volumes would now come to "
            f"{format_money(at_corrected_price)}. Only reopening the claim changes it.",
            at_stake=abs(at_corrected_price - award),
        )


def above_claim(
    claimed: Decimal, allowed: Decimal, *, reason: str, reason_covers: Decimal | None
) -> Iterator[Check]:
    """Block an award above the claim, unless a reason was given for at least this sum."""
    if allowed <= claimed:
        return
    explained = bool(reason) and reason_covers is not None and allowed <= reason_covers
    why = f"The reason: {reason}" if explained else "That needs a reason of its own, for this sum."
    yield Check(
        _ABOVE,
        f"{format_money(allowed)} is allowed, against {format_money(claimed)} claimed"
        f"{_times(claimed, allowed)}. {why}",
        at_stake=allowed - claimed,
        blocks=not explained,
    )


def heading_above_claim(label: str, claimed: Decimal, allowed: Decimal) -> Iterator[Check]:
    if allowed > claimed:
        yield Check(
            _ABOVE,
            f"{label} is allowed at {format_money(allowed)}, against {format_money(claimed)} "
            f"claimed{_times(claimed, allowed)}.",
            at_stake=allowed - claimed,
        )


def _times(claimed: Decimal, allowed: Decimal) -> str:
    return f": {allowed / claimed:,.1f} times as much" if allowed >= 2 * claimed > 0 else ""


def below_earlier_awards(allowed: Decimal, earlier_awards: Decimal) -> Iterator[Check]:
    if earlier_awards > max(allowed, Decimal(0)):
        yield Check(
            "Earlier awards",
            f"Earlier awards come to {format_money(earlier_awards)}, which is more than the "
            f"{format_money(allowed)} allowed to date. An award is never below zero. To "
            "recover the rest, give a reason for that with the reasons for the notice.",
            at_stake=earlier_awards - allowed,
        )


def usual_range(usual: Decimal, ratio: Decimal) -> list[Decimal]:
    """Return the lowest and highest rates that are not outliers, given the median."""
    return sorted([usual / ratio, usual * ratio])


def outlying_rate(
    rate: Decimal,
    others: Sequence[Decimal],
    *,
    fewest: int,
    ratio: Decimal,
    claimed: Decimal | None = None,
) -> Iterator[Check]:
    """Warn of an allowed rate far from the median, unless it is low only through a cut."""
    if len(others) < fewest:
        return
    usual = median(others)
    low, high = usual_range(usual, ratio)
    if rate > high or max(rate, claimed or rate) < low:
        yield Check(
            OUTLYING,
            f"Its Avoidable Costs come to {format_money(rate)} a MWh. The median of the "
            f"{len(others):,} other claims that you can see for this event is "
            f"{format_money(usual)}.",
        )
