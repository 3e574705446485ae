"""Everything that invites or chases a Party, or enters a claim for it."""
