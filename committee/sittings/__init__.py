"""Closed sessions: agenda, attendance, motions, votes and minutes."""
