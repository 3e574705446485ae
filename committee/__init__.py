"""The Claims Committee: sessions, determinations, notices, payments and totals."""

import p232site  # noqa: F401 (so that released paths which have moved can be imported)
