"""The pages that correct an event, and the awards that are then in question."""
