"""The public pages of events, and the console's."""
