"""Reference prices, the Single Imbalance Price and the calculators."""
