"""Reading a file of offers and bids, and drawing the calculators' charts."""
