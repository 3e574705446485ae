"""What can be read or worked out about a case."""
