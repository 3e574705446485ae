"""Appending to the audit record, which is all that can be done to it."""
