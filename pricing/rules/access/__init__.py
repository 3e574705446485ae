"""What each way of losing access to the grid pays, under the texts of 2012 (ACCESS-1 to 5)."""
