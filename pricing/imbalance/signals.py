from django.dispatch import Signal

# Sent inside the change, with `event`, `by` and `now`, when `event_prices(event)` would now give
# another price, or the same one as approved.
price_changed = Signal()
