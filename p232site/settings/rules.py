"""The numbers in the claims process that an operator may change. docs/deploying.md lists them."""

import re
from decimal import Decimal

from p232site.settings.environment import env


def _ranges(text: str) -> dict[str, tuple[Decimal, Decimal]]:
    """Read ranges like "gas.fuel=20-900,wind.start=0-50"."""
    entries = [entry.strip() for entry in text.split(",") if entry.strip()]
    found = [re.fullmatch(r"([\w.]+)=([\d.]+)-([\d.]+)", entry) for entry in entries]
    if not all(found):
        raise ValueError("each range must be like gas.fuel=20-900")
    return {each[1]: (Decimal(each[2]), Decimal(each[3])) for each in found if each}


P232_QUORUM = env.int("P232_QUORUM", default=3)
P232_FEWEST_PARTIES = env.int("P232_FEWEST_PARTIES", default=3)
P232_REMINDER_DAYS = env.list("P232_REMINDER_DAYS", cast=int, default=[10, 5, 1])
P232_EVIDENCE_MB = env.int("P232_EVIDENCE_MB", default=100)
P232_OUTLIER_RATIO = env.int("P232_OUTLIER_RATIO", default=2)
P232_OUTLIER_PEERS = env.int("P232_OUTLIER_PEERS", default=3)
P232_USUAL_RATES = env.get_value("P232_USUAL_RATES", _ranges, default={})
P232_SLIP_MULTIPLE = env.int("P232_SLIP_MULTIPLE", default=10)
P232_LEAST_LOAD_PERCENT = env.int("P232_LEAST_LOAD_PERCENT", default=2)
P232_AGENT_EMAILS = env.list("P232_AGENT_EMAILS", default=[])
P232_INITIAL_PAYMENT_DAYS = env.int("P232_INITIAL_PAYMENT_DAYS", default=29)
P232_INTEREST_YEAR_DAYS = env.int("P232_INTEREST_YEAR_DAYS", default=365)
P232_TOKEN_DAYS = env.int("P232_TOKEN_DAYS", default=180)
P232_EVIDENCE_YEARS = env.int("P232_EVIDENCE_YEARS", default=7)
P232_CLAIM_FILES = env.int("P232_CLAIM_FILES", default=2000)
P232_PARTY_GB = env.int("P232_PARTY_GB", default=20)
P232_TOKEN_CALLS = env.int("P232_TOKEN_CALLS", default=1200)
P232_PUBLIC_CALLS = env.int("P232_PUBLIC_CALLS", default=30)
P232_PUBLIC_PERCENT = max(1, env.int("P232_PUBLIC_PERCENT", default=20))
