"""Working a price out, choosing it and approving it."""
