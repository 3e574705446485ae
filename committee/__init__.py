"""The Claims Committee: sessions, determinations, notices, payments and totals."""

import p232site  # noqa: F401 (importing it keeps the old paths of moved modules working)
