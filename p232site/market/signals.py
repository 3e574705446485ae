"""How the layers above hear of a change. Each is sent inside that change, with `by` and `now`.

A receiver's writes commit with it, and a receiver that raises undoes it.
"""

from django.dispatch import Signal

# With `event`: it was recorded, or its start, suspension or end moved. Which periods each of its
# instructions counts for has already been worked out again.
event_changed = Signal()

# With `event` and `party_ids`: instructions to those Lead Parties were added or removed.
instructions_changed = Signal()

# A date became, or stopped being, a Business Day.
calendar_changed = Signal()
