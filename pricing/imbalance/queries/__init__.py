"""Which price applies, what it was made from, and how methods compare."""
