"""Memory and start-up, each in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from peaking.bench.rates import Row
from peaking.errors import PeakingError

LONG_RUN = 20_000  # frames
_SETTLED = 500


def memory(detector: str) -> Row:
    return json.loads(run_python("-m", __name__, detector, str(LONG_RUN)))


def start_up(detector: str) -> Row:
    """Seconds from the command to the end of a run of one frame."""
    command = ("-m", "peaking", "demo", "--headless", "--frames", "1", "-d", detector)
    seconds = []
    with tempfile.TemporaryDirectory() as empty:
        for _ in range(2):
            start = time.perf_counter()
            run_python(*command, NUMBA_CACHE_DIR=empty)
            seconds.append(time.perf_counter() - start)
    return {"detector": detector, "first_ever_s": seconds[0], "cached_s": seconds[1]}


def run_python(*arguments: str, **environment: str) -> str:
    done = subprocess.run(
        [sys.executable, *arguments], env=os.environ | environment, capture_output=True, text=True
    )
    if done.returncode:
        raise PeakingError(f"a measurement failed: {(done.stderr.splitlines() or ['?'])[-1]}")
    return done.stdout


def _resident_mb() -> float | None:
    statm = Path("/proc/self/statm")
    if sys.platform != "linux" or not statm.exists():
        return None
    return int(statm.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def long_run(detector: str, count: int) -> Row:
    """Process `count` frames of the demo at 1080p in this process."""
    from peaking.api import Peaker
    from peaking.bench.pictures import fitted, sample
    from peaking.bench.plan import SIZES

    frames, peaker = [fitted(frame, SIZES["1080p"]) for frame in sample("demo")], Peaker(detector)
    row: Row = {"detector": detector, "frames": count}
    for index in range(count):
        _ = peaker.process(frames[index % len(frames)]).score
        if index == min(_SETTLED, count - 1):
            row["early_mb"] = _resident_mb()
    return row | {"last_mb": _resident_mb()}


if __name__ == "__main__":
    print(json.dumps(long_run(sys.argv[1], int(sys.argv[2]))))
