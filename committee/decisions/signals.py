from django.dispatch import Signal

# Sent inside the change, with `claim`, `by` and `now`, once it is determined or ruled invalid.
claim_decided = Signal()
