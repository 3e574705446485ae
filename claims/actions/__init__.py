"""Everything that changes a claim. Pages, the API and the rehearsal all call these."""
