"""Keeping no more than is needed: the sweep, erasing a person's details, destroying evidence."""
