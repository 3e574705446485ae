"""Everything that changes an event, its instructions or the calendar."""
