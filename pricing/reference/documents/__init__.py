"""What is fetched from Insights, and what is said of a load."""
