"""Files that are made for a Lead Party."""
