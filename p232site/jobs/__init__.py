"""Durable background work and outgoing mail."""
