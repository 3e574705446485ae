"""The secretariat's pages for reference data."""
