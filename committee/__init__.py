"""The Claims Committee: sessions, determinations, notices, payments and totals."""
