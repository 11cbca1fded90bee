"""The focus meter: the present score, the best so far, and how it got there."""

import math
from collections import deque
from typing import NamedTuple

HISTORY = 180  # frames
_NEAR_BEST = 0.97
KEEP_TURNING, PASSED, AT_BEST = "keep turning", "passed it", "at the best"


class Reading(NamedTuple):
    value: float = 0.0
    best: float = 0.0
    floor: float = 0.0  # where a graph should start, so that a small peak shows but noise does not
    advice: str = ""
    history: tuple[float, ...] = ()


class Meter:
    def __init__(self) -> None:
        self.history: deque[float] = deque(maxlen=HISTORY)
        self.best, self._lowest = 0.0, math.inf

    def reading(self) -> Reading:
        if not self.history:
            return Reading()
        value = self.history[-1]
        advice = AT_BEST if value >= _NEAR_BEST * self.best else KEEP_TURNING
        floor = 0.9 * min(self._lowest, 0.8 * self.best)
        return Reading(value, self.best, floor, advice, tuple(self.history))

    def add(self, score: float) -> None:
        self.history.append(score)
        self.best = max(self.best, score)
        self._lowest = min(self._lowest, score)

    def reset(self) -> None:
        self.history.clear()
        self.best, self._lowest = 0.0, math.inf
