"""Pages for arriving, for a Party's people, and for the administrator."""
