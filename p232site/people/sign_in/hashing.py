from django.contrib.auth.hashers import Argon2PasswordHasher


class PasswordHasher(Argon2PasswordHasher):
    """Argon2id with a set of parameters that OWASP recommends: 46 MiB, one pass and one lane.

    Each signature checks a password, and Django's own set takes three times as long, when on a
    deadline day hundreds are waiting. docs/security.md gives the trade-off.
    """

    memory_cost = 46 * 1024
    time_cost = 1
    parallelism = 1
