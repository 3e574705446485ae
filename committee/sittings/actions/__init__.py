"""Everything that changes a session. Pages and the rehearsal call these."""
