"""The file of exclusions, and charts of prices."""
