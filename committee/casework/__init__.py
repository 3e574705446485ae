"""The secretariat's queue, and members' review of a claim."""
