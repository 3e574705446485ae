"""A rehearsal: fictional people and claims, made by the same actions that the pages call."""

from committee.rehearsal.cast import ACCOUNTS
from committee.rehearsal.story import seed_rehearsal

__all__ = ["ACCOUNTS", "seed_rehearsal"]
