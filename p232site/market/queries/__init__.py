"""What can be read of events and instructions."""
