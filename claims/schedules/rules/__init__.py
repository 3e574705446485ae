"""A schedule's line and its stored form, with no Django."""
