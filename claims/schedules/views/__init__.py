"""The Lead Party's pages for its schedule."""
