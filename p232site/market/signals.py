"""Signals to the apps above this one. Each is sent inside its change, with `by` and `now`.

A receiver's writes commit with it, and a receiver that raises undoes it.
"""

from django.dispatch import Signal

# Sent with `event` when it is recorded, or its start, suspension or end moves. Its instructions'
# qualifying periods have already been recomputed.
event_changed = Signal()

# Sent with `event` and `party_ids` when those Lead Parties gain or lose instructions.
instructions_changed = Signal()

# Sent when a date becomes, or stops being, a Business Day.
calendar_changed = Signal()
