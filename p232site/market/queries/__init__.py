"""Queries on events and instructions."""
