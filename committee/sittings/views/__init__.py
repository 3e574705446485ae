"""The console pages of a closed session."""
