"""The console's pages for payments, and the Lead Party's own."""
