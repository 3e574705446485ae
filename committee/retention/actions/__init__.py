"""Everything that removes what is no longer needed."""
