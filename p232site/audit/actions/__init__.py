"""Appending to the audit record. Entries are never changed or removed."""
