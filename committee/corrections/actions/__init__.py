"""Correcting an event, or removing one that was recorded in error."""
