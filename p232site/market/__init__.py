"""Parties, BM Units, the calendar, events and instructions."""
