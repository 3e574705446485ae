"""Costs and volumes by BM Unit and Settlement Period, and their value."""
