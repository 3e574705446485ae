"""Counts and sums for the overview. Each starts at its reader's own gate."""
