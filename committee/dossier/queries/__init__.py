"""What belongs in a claim's file, and who may read which audit entries."""
