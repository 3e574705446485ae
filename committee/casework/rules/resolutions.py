"""Warnings that a finding has cured, or that a member has accepted (COMMITTEE-12)."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from claims.rules.checks import Check
from committee.casework.rules.checks import LATE_DOCUMENTS, OUTLYING
from committee.casework.rules.facts import Facts, Resolved
from p232site.core.digests import digest_of_repr


def can_be_resolved(check: Check) -> bool:
    """Whether a check is a plain warning. Obstacles, questions and changes have their own steps."""
    return not (check.blocks or check.must_answer or check.topic == LATE_DOCUMENTS)


def key_of(warning: Check, facts: Facts) -> str:
    """Return a digest of a warning's figures. An acceptance holds while this stays the same.

    A cost per MWh counts only the claim's own figures, as the median differs between readers.
    """
    figures = [warning.sentence, f"{warning.at_stake or 0:.2f}"]
    if warning.topic == OUTLYING and (volume := facts.findings.volume):
        costs = (f"{cost:.2f}" for cost in facts.allowed_costs.values() if cost)
        figures = [*costs, f"{volume.allowed:.3f}"]
    return digest_of_repr((warning.topic, warning.bm_unit, figures))[:16]


def unaccepted(checks: Iterable[Check], facts: Facts, known: Container[str] = ()) -> list[Check]:
    """Return the checks less those accepted. `known` has the claims that the reader may see."""
    accepted = {each.key for each in _readable(facts, known) if not each.is_cured}
    return [
        check
        for check in checks
        if not (accepted and can_be_resolved(check) and key_of(check, facts) in accepted)
    ]


def resolved_among(checks: Sequence[Check], facts: Facts, known: Container[str]) -> list[Resolved]:
    """Return what has become of a claim's warnings. `checks` must include any that are accepted.

    A cure is left out if its warning has come back, and so is anything since superseded.
    """
    current = {key_of(check, facts) for check in checks if can_be_resolved(check)}
    records, resolved = _readable(facts, known), []
    for at, each in enumerate(records, start=1):
        later = [other for other in records[at:] if _is_same(other.warning, each.warning)]
        if not each.is_cured and each.key in current:
            if not any(other.key == each.key and not other.is_cured for other in later):
                resolved.append(each)
        elif any(other.key == each.key or other.made_at > each.made_at for other in later):
            continue
        elif not still_stands(each.warning, checks):
            resolved.append(each)
        elif not each.is_cured:
            resolved.append(replace(each, has_lapsed=True))
    return resolved


def still_stands(warning: Check, checks: Iterable[Check]) -> bool:
    """Whether the checks raise the same matter, on any figures, even within "And 3 more."."""
    return any(
        _is_same(warning, check)
        or (check.topic == warning.topic and check.sentence.startswith("And "))
        for check in checks
    )


def _is_same(one: Check, other: Check) -> bool:
    return (one.topic, one.bm_unit) == (other.topic, other.bm_unit)


def _readable(facts: Facts, known: Container[str]) -> list[Resolved]:
    """A resolved comparison exists only for a reader who may see every claim that it drew on."""
    return [each for each in facts.resolutions if all(ref in known for ref in each.compared_with)]
