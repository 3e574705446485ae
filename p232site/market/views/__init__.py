"""The public pages and console pages for events, and the console's calendar."""
