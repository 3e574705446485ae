"""The numbers in the claims process that an operator may change. docs/deploying.md lists them."""

from p232site.settings.environment import env

P232_QUORUM = env.int("P232_QUORUM", default=3)
P232_FEWEST_PARTIES = env.int("P232_FEWEST_PARTIES", default=3)
P232_REMINDER_DAYS = env.list("P232_REMINDER_DAYS", cast=int, default=[10, 5, 1])
P232_EVIDENCE_MB = env.int("P232_EVIDENCE_MB", default=100)
P232_OUTLIER_RATIO = env.int("P232_OUTLIER_RATIO", default=2)
P232_OUTLIER_PEERS = env.int("P232_OUTLIER_PEERS", default=3)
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
