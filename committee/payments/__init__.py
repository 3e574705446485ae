"""Interest, reallocation and payment instructions."""
