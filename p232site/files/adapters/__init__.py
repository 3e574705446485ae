"""The outside things that hold or inspect a file."""
