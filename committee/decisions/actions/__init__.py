"""Deciding a claim, and telling the Lead Party."""
