"""Fetching from Elexon's Insights API, and reporting on a load."""
