"""The two totals published for each event: claimed and approved."""
