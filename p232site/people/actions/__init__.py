"""Everything that changes who has an account, and what it may do."""
