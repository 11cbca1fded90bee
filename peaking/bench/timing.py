"""Timing calls fairly."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np

Job = Callable[[], object]
_BURST, _WARM_UP = 10, 2
_REST = 0.01  # seconds for one side's threads to stop spinning before the other side starts


class Timing(NamedTuple):
    fps: float
    median_ms: float
    p99_ms: float

    @classmethod
    def of(cls, ms: Sequence[float]) -> Self:
        median, p99 = np.percentile(ms, (50, 99))
        return cls(1000 / float(np.mean(ms)), float(median), float(p99))


def time_calls(jobs: Iterable[Job]) -> list[float]:
    """Milliseconds of each."""
    times = []
    for job in jobs:
        start = time.perf_counter()
        job()
        times.append(1000 * (time.perf_counter() - start))
    return times


def take_turns(rivals: dict[str, Sequence[Job]], count: int) -> dict[str, Timing]:
    """Time `count` calls of each rival, which has one job for each picture.

    They run in short bursts, in turn, so that a busy spell of the computer slows all alike.
    """
    times: dict[str, list[float]] = {name: [] for name in rivals}
    for done in range(0, count, _BURST):
        for name, jobs in rivals.items():
            time.sleep(_REST)
            calls = range(done - _WARM_UP, min(done + _BURST, count))
            times[name] += time_calls(jobs[call % len(jobs)] for call in calls)[_WARM_UP:]
    return {name: Timing.of(ms) for name, ms in times.items()}
