from django.dispatch import Signal

# Sent inside the change, with `referral` and `now`, just before a referral ends.
referral_ending = Signal()
