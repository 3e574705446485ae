"""Determinations and their notices."""
