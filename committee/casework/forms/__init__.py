"""The console's forms about a claim."""
