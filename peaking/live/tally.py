"""Counting frames and their cost, in constant memory."""

from collections import Counter
from collections.abc import Callable

_REFRESH_SECONDS = 0.5  # figures that change faster cannot be read


class Tally:
    """`fps` and `ms` describe the last moment; the rest covers the whole run."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self.frames = 0
        self.reduced = 0  # frames of which the budget refreshed only a part
        self.note = ""  # what the budget last said about those
        self.fps = 0.0
        self.ms = 0.0
        self._clock = clock
        self._costs: Counter[float] = Counter()
        self._first = self._last = self._since = clock()
        self._recent: list[float] = []

    def add(self, ms: float, note: str) -> None:
        self._last = self._clock()
        if self.frames:
            self._recent.append(ms)
        else:
            self._first = self._since = self._last
            self.ms = ms
        self.frames += 1
        self._costs[float(f"{ms:.3g}")] += 1
        if note:
            self.reduced += 1
            self.note = note

    def refresh(self) -> None:
        """Bring `fps` and `ms` up to date, also when frames have stopped coming."""
        if self._recent and self._last - self._since >= _REFRESH_SECONDS:
            self.fps = len(self._recent) / (self._last - self._since)
            self.ms = sum(self._recent) / len(self._recent)
            self._recent, self._since = [], self._last
        elif self._clock() - self._last > 3 * _REFRESH_SECONDS:
            self.fps, self._recent = 0.0, []
            self._since = self._clock()

    @property
    def seconds(self) -> float:
        return self._last - self._first

    def percentile(self, percent: float) -> float:
        """The cost in ms, to three digits, that this share of the frames stayed within."""
        seen = 0
        for ms, count in sorted(self._costs.items()):
            seen += count
            if 100 * seen >= percent * self.frames:
                return ms
        return 0.0
