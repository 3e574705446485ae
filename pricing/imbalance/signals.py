from django.dispatch import Signal

# Sent inside the change, with `event`, `by` and `now`, when `event_prices(event)` would now give
# another price, or the same one as approved. `corrected` is true if it replaces an approved one.
price_changed = Signal()
