"""The console’s pages about claims."""
