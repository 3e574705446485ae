"""Public what-if calculators. They store nothing, and never feed a claim."""
