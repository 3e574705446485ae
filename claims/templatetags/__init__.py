"""Template tags that let the lower packages' pages show claim deadlines."""
