"""Owing work and mail, and trying them again."""
