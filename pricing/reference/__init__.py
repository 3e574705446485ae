"""Published prices, rates and registers, and how they are loaded."""
