"""Shows how far a run has come."""

from footbridge.model.event import Event, Observer
from footbridge.progress import Meter


class Progress(Observer):
    """Counts people who have left, and half of each who is on the deck."""

    def __init__(self, meter: Meter):
        self._meter = meter

    def observe(self, event: Event) -> None:
        """Move the meter."""
        if self._meter.due() or event.status:
            size = sum(crowd.size for crowd in event.crowds)
            on_deck = sum(crowd.on_deck for crowd in event.crowds)
            left = size - event.remaining
            share = 1.0 if event.status == "completed" else (left + on_deck / 2) / size
            text = f"t = {event.time:.0f} s, {on_deck:.0f} on deck, {left:.0f} of {size:.0f} left"
            self._meter.show(share, text)
