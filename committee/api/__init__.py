"""Assemble version 1 of the JSON API, and its reference page.

The Lead Parties' routes are in `claims.api`. The whole is assembled here because one route gives
the committee's totals, and `claims` cannot import those.
"""
