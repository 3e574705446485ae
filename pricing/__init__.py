"""Reference prices, the Single Imbalance Price and the calculators."""

import p232site  # noqa: F401 (Importing it makes the former paths of moved modules work.)
