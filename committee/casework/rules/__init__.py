"""The committee's arithmetic and checks, as plain functions with no Django."""
