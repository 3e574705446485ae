"""Everything that changes a committee, or who may see a claim."""
