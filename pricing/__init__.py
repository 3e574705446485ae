"""Reference prices, the Single Imbalance Price and the calculators."""

import p232site  # noqa: F401 (so that released paths which have moved can be imported)
