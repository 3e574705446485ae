"""Schedules and settlement data as files, coming in and going out."""
