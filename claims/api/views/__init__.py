"""The routes of version 1, and the page where tokens are made."""
