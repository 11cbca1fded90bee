"""The demo scene as a live source with a focus ring."""

import math
import time
from collections.abc import Callable

from peaking.sources.base import Frame, Source
from peaking.sources.demo.scene import SUBJECTS, DemoScene

FRAME_RATE = 30
# The sweep starts amid the subjects, where the first frame shows blur on both sides.
_STOPS = tuple(
    SUBJECTS[name] for name in ("menu", "bottle", "fern", "city", "bottle", "mug", "lemons")
)
_SECONDS_PER_STOP = 2.0
_RESTING_SHARE = 0.25
SWEEP_SECONDS = _SECONDS_PER_STOP * len(_STOPS)


def swept_focus(seconds: float) -> float:
    """Where the sweep is: it rests on a subject, then eases to the next, round and round."""
    stop, share = divmod(seconds / _SECONDS_PER_STOP, 1)
    here, there = (_STOPS[(int(stop) + ahead) % len(_STOPS)] for ahead in (0, 1))
    moved = max(share - _RESTING_SHARE, 0) / (1 - _RESTING_SHARE)
    return here + (there - here) * (1 - math.cos(math.pi * moved)) / 2


class DemoRing:
    """A `FocusRing` that follows the sweep until it is turned."""

    def __init__(self) -> None:
        self.position = swept_focus(0)
        self.automatic = True

    def turn_to(self, position: float) -> None:
        self.automatic = False
        if not math.isnan(position):
            self.position = min(max(position, 0.0), 1.0)

    def set_automatic(self, automatic: bool) -> None:
        self.automatic = automatic


class DemoCamera(Source):
    """1280x720 at 30 frames a second, counted from the first read.

    After a read, `focus_ring.position` is the focus that the frame was made with.
    """

    description = "demo camera"
    frame_time = 1 / FRAME_RATE
    focus_ring: DemoRing

    def __init__(
        self,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self.scene = DemoScene()
        self.focus_ring = DemoRing()
        self._clock = clock
        self._sleep = sleep
        self._started: float | None = None
        self._next_index = 0

    def read(self, timeout: float) -> Frame | None:
        if self.ended:
            return None
        if self._started is None:
            self._started = self._clock()
        elapsed = self._clock() - self._started
        wait = self._next_index / FRAME_RATE - elapsed
        if wait > timeout:
            self._sleep(max(timeout, 0))
            return None
        if wait > 0:
            self._sleep(wait)
        index = max(self._next_index, int(elapsed * FRAME_RATE))
        self.dropped += index - self._next_index
        self._next_index = index + 1
        seconds = index / FRAME_RATE
        if self.focus_ring.automatic:
            self.focus_ring.position = swept_focus(seconds)
        return Frame(self.scene.render(self.focus_ring.position, seed=index), seconds, index)

    def close(self) -> None:
        self.ended = True
