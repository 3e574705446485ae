"""What counts towards the totals, and what has been released."""
