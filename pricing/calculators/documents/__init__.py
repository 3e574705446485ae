"""The file of offers and bids that is read, and the charts that are drawn."""
