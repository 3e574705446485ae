"""Loading reference data, at once or after a check."""
