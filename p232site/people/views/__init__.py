"""Joining, a Party's own people, and the administrator's pages."""
