"""A session as each reader may know it, and who counts in it."""
