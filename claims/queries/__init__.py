"""What can be read or worked out about claims, changing nothing."""
