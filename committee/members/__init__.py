"""Committees, appointments, undertakings and conflicts: who may see which claim."""
