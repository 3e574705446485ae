"""Storing schedules, and keeping them in step with prices and instructions."""
