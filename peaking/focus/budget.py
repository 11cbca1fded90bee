"""The time budget: cheaper levels of work when frames run over, and a deadline inside each."""

import math
import statistics
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Level(NamedTuple):
    name: str
    spacing: int  # times the chosen scan spacing
    small_masks: bool
    shrinks: int  # analysis sizes below the usual one


LEVELS = (
    Level("full", 1, False, 0),
    Level("small masks", 3, True, 0),
    Level("smaller size", 2, True, 1),
    Level("smallest size", 2, True, 2),
)
CHEAPEST = len(LEVELS) - 1

_MEMORY = 20  # frames; two late ones among them are too many, and one is an accident
_SETTLING = 5  # frames whose median says what a level costs
_CROWDED, _ROOMY = 0.9, 0.75  # shares of the budget: step down above one, up below the other
_MOST_SAVING = 2.5  # a level saves no more than this; the rest was a passing load
_PATIENCE, _MOST_PATIENCE = 30, 1920  # frames before stepping up; doubled when that fails
_TRIAL = 10  # after this many times the patience, a step up is tried on a guess


class Effort:
    """How much work one frame may take, and what the analysis reports back."""

    def __init__(
        self,
        level: int = 0,
        deadline: float = math.inf,
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        self.level = LEVELS[level]
        self.late = None if deadline == math.inf else lambda: clock() > deadline
        self.cut_short = False
        self.searched_at: float | None = None
        self._clock = clock

    def report_search(self, *, cut_short: bool) -> None:
        self.cut_short |= cut_short
        if self.late and self.searched_at is None:
            self.searched_at = self._clock()


class Budget:
    """Times each frame's work, and picks the effort for the next. `ms=None` only times."""

    def __init__(self, ms: float | None, clock: Callable[[], float] = time.perf_counter) -> None:
        self.ms = ms
        self.elapsed_ms = 0.0
        self.level = 0
        self.unmet = False
        self._clock = clock
        self._warm = False
        self._recent: deque[float] = deque(maxlen=_MEMORY)
        self._late: deque[bool] = deque(maxlen=_MEMORY)
        self._drawing: deque[float] = deque([0.0], maxlen=_SETTLING)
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

    @contextmanager
    def frame(self) -> Iterator[Effort]:
        """Wrap all the work on one frame, from pixels in to highlights drawn."""
        start, deadline = self._clock(), math.inf
        if self.ms is None:
            self.level, self.unmet = 0, False
        elif self._warm and self.level < CHEAPEST:  # the cheapest level shows the whole picture
            deadline = start + _CROWDED * self.ms / 1000 - statistics.median(self._drawing)
        effort = Effort(self.level, deadline, self._clock)
        yield effort
        end = self._clock()
        self.elapsed_ms = 1000 * (end - start)
        if effort.searched_at is not None:
            self._drawing.append(end - effort.searched_at)
        if self.ms is not None and self._warm:  # the first frame pays for loading the kernels
            self._adjust(self.ms, late=effort.cut_short or self.elapsed_ms > self.ms)
        self._warm = True

    def _adjust(self, ms: float, *, late: bool) -> None:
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
