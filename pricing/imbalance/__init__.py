"""The Single Imbalance Price of an event: derived, chosen and approved."""
