"""The two published totals."""
