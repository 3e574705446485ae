"""What a claim is checked against, as plain functions with no Django."""
