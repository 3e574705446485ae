"""How the layers above hear of a change. Each is sent inside that change, with `now`."""

from django.dispatch import Signal

# With `referral`: its committee or expert is about to lose sight of the claim.
referral_ending = Signal()
