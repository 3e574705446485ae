"""The Lead Party's pages."""
