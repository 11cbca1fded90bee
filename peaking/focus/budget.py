"""The time budget. It saves time by refreshing less often, and never by judging otherwise."""

import statistics
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple


class Level(NamedTuple):
    name: str
    period: int  # each band of the frame is looked at once in this many frames
    patience: int  # and one that stands still is analysed once in this many


LEVELS = (
    Level("full", 1, 1),
    Level("halves in turn", 2, 2),
    Level("thirds in turn", 3, 3),
    Level("only what moves", 3, 30),
)
CHEAPEST = len(LEVELS) - 1

_MEMORY = 20  # frames; two late ones among them are too many, and one is an accident
_SETTLING = 5  # frames whose median says what a level costs
_CROWDED, _ROOMY = 0.9, 0.75  # shares of the budget: step down above one, up below the other
_MOST_SAVING = 2.5  # a level saves no more than this; the rest was a passing load
_PATIENCE, _MOST_PATIENCE = 30, 1920  # frames before stepping up; doubled when that fails
_TRIAL = 10  # after this many times the patience, a step up is tried on a guess


class Budget:
    """Times each frame's work, and picks the level for the next. `ms=None` only times."""

    def __init__(self, ms: float | None, clock: Callable[[], float] = time.perf_counter) -> None:
        self.ms = ms
        self.elapsed_ms = 0.0
        self.level = 0
        self.unmet = False
        self._clock = clock
        self._warm = False
        self._recent: deque[float] = deque(maxlen=_MEMORY)
        self._late: deque[bool] = deque(maxlen=_MEMORY)
        self._started = 0.0
        self._frames_here = self._roomy_frames = 0
        self._patience = _PATIENCE
        self._stepped_up = False
        self._cost_above: float | None = None
        self._saving = [1.0] * len(LEVELS)  # the cost of the level above over that of each

    @property
    def note(self) -> str:
        """Empty at full quality; otherwise what the status line says."""
        if self.unmet:
            return "budget cannot be met, even at the cheapest level"
        return f"reduced: {LEVELS[self.level].name}" if self.level else ""

    def start(self) -> int:
        """Call it as the pixels come in. Returns the level for this frame."""
        if self.ms is None:
            self.level, self.unmet = 0, False
        self._started = self._clock()
        return self.level

    def stop(self, *, adjust: bool = True) -> None:
        """Call it when the highlights are drawn. Without `adjust`, the frame is only timed."""
        self.elapsed_ms = 1000 * (self._clock() - self._started)
        if (
            self.ms is not None and self._warm and adjust
        ):  # the first frame pays for loading the kernels
            self._adjust(self.ms)
        self._warm = True

    def _adjust(self, ms: float) -> None:
        late = self.elapsed_ms > ms
        self._recent.append(self.elapsed_ms)
        self._late.append(late)
        self._frames_here += 1
        cost, settled = statistics.median(self._recent), self._frames_here >= _SETTLING
        if settled and self._cost_above is not None:
            saving = self._cost_above / max(cost, 1e-6)
            self._saving[self.level], self._cost_above = min(max(saving, 1), _MOST_SAVING), None
        self.unmet = self.level == CHEAPEST and cost > ms

        # Late frames now and then, with room to spare, are the system's doing: cheaper work
        # would not help.
        often_late = sum(self._late) >= (2 if cost > ms / 2 else _MEMORY // 4)
        if self.level < CHEAPEST and (often_late or (settled and cost > _CROWDED * ms)):
            failed = self._stepped_up and self._frames_here < 4 * self._patience
            self._patience = min(2 * self._patience, _MOST_PATIENCE) if failed else _PATIENCE
            self._cost_above = max(cost, self.elapsed_ms if late else 0)
            self._move(+1)
        elif self.level:
            fits = cost * self._saving[self.level] < _ROOMY * ms
            self._roomy_frames = self._roomy_frames + 1 if fits else 0
            worth_a_trial = self._frames_here >= _TRIAL * self._patience and cost < ms / 2
            if self._roomy_frames >= self._patience or worth_a_trial:
                self._move(-1)

    def _move(self, step: int) -> None:
        self.level += step
        self._stepped_up = step < 0
        self._frames_here = self._roomy_frames = 0
        self._recent.clear()
        self._late.clear()
