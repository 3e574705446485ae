"""Starting the web server, worker and scheduler, and checking what they need."""
