"""Tags and filters for the pages about a claim."""
