"""What each account is owed, and whether its instructions are sound."""
