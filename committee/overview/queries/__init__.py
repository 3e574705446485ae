"""Counts and sums for the overview, each limited to the claims that its reader may see."""
