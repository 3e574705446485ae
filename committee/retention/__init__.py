"""Data retention: the tidying sweep, erasing a person's details and destroying evidence."""
