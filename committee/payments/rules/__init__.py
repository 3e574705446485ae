"""An account's arithmetic, as plain functions with no Django."""
