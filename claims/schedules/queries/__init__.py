"""A schedule's lines, what they must cover, and what their volumes are worth (B)."""
