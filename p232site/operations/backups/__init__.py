"""Backups: one ZIP file of every row, file and key, which either database can restore."""
