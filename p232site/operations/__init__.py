"""Running the service: its processes, health, backup and restore."""
