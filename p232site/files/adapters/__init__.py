"""Adapters for external file storage and virus scanning."""
