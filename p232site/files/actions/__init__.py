"""Storing, scanning and removing files, and processing uploads."""
