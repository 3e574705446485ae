from typing import Any

from p232site.core.forms import MomentField, RadioField, TextField
from p232site.market.forms import EventForm
from p232site.market.models import Event


class CorrectionForm(EventForm):
    """The event's form, filled in as recorded, with only the fields that apply to this event."""

    field_order = ["name", "kind", "began_at", "suspended_at", "ends_at", "edition", "reason"]

    kind = RadioField(
        label="Kind of shutdown",
        choices=[each for each in Event.Kind.choices if each[0] in Event.SHUTDOWNS],
    )
    suspended_at = MomentField(
        label="When the suspension threshold was met",
        required=False,
        help_text="Only for a Partial Shutdown. Leave it empty if the market was not suspended.",
    )
    ends_at = MomentField(
        label="When it ends",
        help_text="The end of its last Settlement Period: when a suspended market resumes.",
    )
    reason = TextField(
        label="Reason", rows=3, max_length=1000, help_text="This is published with the correction."
    )

    def __init__(self, *args: Any, event: Event, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = {name: getattr(event, name, None) for name in self.fields}
        self.initial["suspended_at"] = event.suspended_from if event.is_partial else None
        if not event.is_black_start:
            del self.fields["kind"], self.fields["suspended_at"]
        if event.ends_at is None:
            del self.fields["ends_at"]
