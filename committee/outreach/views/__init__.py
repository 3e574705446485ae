"""An event's Parties tab, and the forms that it leads to."""
