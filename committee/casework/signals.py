from django.dispatch import Signal

# Sent inside the change, with `event`, `by` and `now`, when guidance is recorded or withdrawn.
guidance_changed = Signal()
