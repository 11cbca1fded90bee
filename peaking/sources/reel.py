"""What the player needs of a video or a folder."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from peaking.sources.base import Frame

# Times closer than this are the same moment.
INSTANT = 1e-6


@dataclass(frozen=True)
class Shot:
    """A frame whose pixels have not been paid for yet, so that dropping it is cheap."""

    time: float
    index: int
    develop: Callable[[], Frame | None]  # None if it cannot be read


class Reel(Protocol):
    """Frames in order, without a pace. One thread uses it at a time."""

    description: str
    frame_time: float
    duration: float | None

    def shots(self, start: float = 0.0, back: int = 0) -> Iterator[Shot]:
        """From `back` frames before the one that shows at `start`, to the end."""

    def shortcut(self, now: float, goal: float) -> float | None:
        """A later place, up to `goal`, that is quicker to jump to than to read up to."""

    def close(self) -> None: ...


def developed(reel: Reel) -> Iterator[Frame]:
    """Every readable frame of a reel."""
    for shot in reel.shots():
        if (frame := shot.develop()) is not None:
            yield frame
