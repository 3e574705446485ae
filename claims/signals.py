from django.dispatch import Signal

# Sent inside the change, with `claim`, `by` and `now`, once a decided claim is under review again.
claim_reopened = Signal()

# Sent inside the change, with `claim`, `heir`, `by` and `now`, once a withdrawn claim's requests
# have passed to the claim that takes its place.
claim_handed_over = Signal()

# Sent inside the change, with `request`, `by` and `now`, once a request has its answer.
request_answered = Signal()
