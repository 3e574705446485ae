"""Exact amounts, refusals, and the base classes for forms, views and commands."""
