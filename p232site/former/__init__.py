"""Keeps released names working after they are moved, renamed or retired."""
