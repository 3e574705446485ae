"""Template tags for allauth's pages."""
