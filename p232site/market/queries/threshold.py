"""Whether a Partial Shutdown's readings meet the suspension threshold (EVENT-2)."""

from p232site.market.models import DemandReading, Event
from p232site.market.rules.threshold import Threshold, find_threshold


def threshold_of(event: Event) -> Threshold:
    return find_threshold(event.began_at, DemandReading.of(event))
