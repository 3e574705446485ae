from django.dispatch import Signal

# Sent inside the change, with `claim`, `by` and `now`, once a decided claim is under review again.
claim_reopened = Signal()
