"""What the secretariat does between a determination and the last penny."""
