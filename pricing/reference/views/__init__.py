"""The console's pages for reference data."""
