from django.dispatch import Signal

# Sent inside the change, with `kind` (a readers.Kind), `by` and `now`, once figures of that kind
# have been added or revised.
reference_data_changed = Signal()
