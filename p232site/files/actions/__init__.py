"""Storing a file, and recording what the scanner made of it."""
