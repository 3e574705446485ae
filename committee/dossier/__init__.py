"""The audit record as each reader may see it, and the export of a claim's whole file."""
