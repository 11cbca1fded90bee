"""Grey conversion, shrinking and the copy of the frame, in one pass over its pixels."""

import numpy as np

from peaking.compute.simd import cast, every_third, load, pick, store
from peaking.compute.vector import Lanes
from peaking.jit import inlined

SCALES = (1, 2, 3, 4, 6, 8, 12, 16)  # halving and thirding reach these, within 16-bit sums
_BLUE, _GREEN, _RED = 29, 150, 77  # in 256ths
_RUN = 32


@inlined
def _grey_run(frame: np.ndarray, at: int, copying: bool, copy: np.ndarray) -> Lanes:
    """Grey, in 16ths of a level, of the run of pixels from byte `at`."""
    a, b = load(frame, at, _RUN), load(frame, at + _RUN, _RUN)
    c = load(frame, at + 2 * _RUN, _RUN)
    if copying:
        store(copy, at, a)
        store(copy, at + _RUN, b)
        store(copy, at + 2 * _RUN, c)
    grey = cast(every_third(a, b, c, 0), np.uint16) * _BLUE
    grey += cast(every_third(a, b, c, 1), np.uint16) * _GREEN
    return (grey + cast(every_third(a, b, c, 2), np.uint16) * _RED) >> 4


@inlined
def _sum_rows(
    frame: np.ndarray, top: int, scale: int, sums: np.ndarray, copying: bool, copy: np.ndarray
) -> None:
    width = frame.shape[1]
    whole = width & -_RUN
    for y in range(top, top + scale):
        for x in range(0, whole, _RUN):
            grey = _grey_run(frame, 3 * (y * width + x), copying, copy)
            store(sums, x, grey if y == top else grey + load(sums, x, _RUN))
        for x in range(whole, width):
            level = frame[y, x, 0] * _BLUE + frame[y, x, 1] * _GREEN + frame[y, x, 2] * _RED
            sums[x] = (level >> 4) + (0 if y == top else np.int64(sums[x]))
            for channel in range(3 if copying else 0):
                copy[y, x, channel] = frame[y, x, channel]


@inlined
def _third_of(values: Lanes) -> Lanes:
    return cast(cast(values, np.uint32) * 21846 >> 16, np.uint16)


@inlined
def _average_columns(sums: np.ndarray, width: int, scale: int) -> None:
    """Turn sums of `scale` rows into means of `scale` by `scale` pixels, in place."""
    while scale % 2 == 0:
        scale //= 2
        for x in range(0, width * scale, _RUN):
            pairs = load(sums, 2 * x, 64) >> 1
            store(sums, x, (pick(pairs, 0, 2) + pick(pairs, 1, 2)) >> 1)
    for x in range(0, width if scale == 3 else 0, _RUN):
        a, b = load(sums, 3 * x, _RUN), load(sums, 3 * x + _RUN, _RUN)
        c = load(sums, 3 * x + 2 * _RUN, _RUN)
        total = every_third(a, b, c, 0) + every_third(a, b, c, 1) + every_third(a, b, c, 2)
        store(sums, x, _third_of(_third_of(total)))


@inlined
def shrink_row(
    frame: np.ndarray,
    y: int,
    scale: int,
    sums: np.ndarray,
    band: np.ndarray,
    start: int,
    copying: bool,
    copy: np.ndarray,
) -> None:
    """Write row `y` of the shrunken grey picture into a padded band, from `start`."""
    width = frame.shape[1] // scale
    _sum_rows(frame, y * scale, scale, sums, copying, copy)
    _average_columns(sums, width, scale)
    for x in range(0, width, _RUN):
        store(band, start + x, cast((load(sums, x, _RUN) + 8) >> 4, np.uint8))
