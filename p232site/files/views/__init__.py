"""Shared code for pages that take uploads or send downloads."""
