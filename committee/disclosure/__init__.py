"""The guard against working out a Party's figure from the sums that are given out."""
