"""Reaching the Parties that were instructed in an event, and taking claims that come on paper."""
