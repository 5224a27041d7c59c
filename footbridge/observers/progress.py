"""Shows how far a run has come."""

from footbridge.model.event import Event, Observer
from footbridge.progress import ProgressBar


class Progress(Observer):
    """Counts people who have left, and half of each who is on the deck."""

    def __init__(self, progress_bar: ProgressBar):
        self._progress_bar = progress_bar

    def observe(self, event: Event) -> None:
        """Move the bar."""
        if self._progress_bar.due() or event.status:
            size = sum(stream.size for stream in event.streams)
            on_deck = sum(stream.on_deck for stream in event.streams)
            left = size - event.remaining
            share = 1.0 if event.status == "completed" else (left + on_deck / 2) / (size or 1)
            text = f"t = {event.time:.0f} s, {on_deck:.0f} on deck, {left:.0f} of {size:.0f} left"
            self._progress_bar.show(share, text)
