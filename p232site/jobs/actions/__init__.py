"""Queueing jobs and mail, and retrying them."""
