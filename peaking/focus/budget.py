"""The time budget of a frame."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Effort(NamedTuple):
    """How much work one frame may take."""

    level: int = 0
    deadline: float = math.inf


class Budget:
    """Times each frame's work, and picks the effort for the next."""

    def __init__(self, ms: float | None, clock: Callable[[], float] = time.perf_counter) -> None:
        self.ms = ms
        self.elapsed_ms = 0.0
        self.level = 0
        self._clock = clock

    @property
    def note(self) -> str:
        """Empty at full quality; otherwise what the status line says."""
        return ""

    @contextmanager
    def frame(self) -> Iterator[Effort]:
        """Wrap all the work on one frame, from pixels in to highlights drawn."""
        start = self._clock()
        yield Effort(self.level)
        self.elapsed_ms = 1000 * (self._clock() - start)
