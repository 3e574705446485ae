"""Console pages: committees for everyone on them, and declarations."""
