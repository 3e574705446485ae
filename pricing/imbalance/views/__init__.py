"""The public pages of approved prices, and the console's."""
