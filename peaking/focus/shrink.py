"""Grey conversion and shrinking, in one pass over the frame."""

import numpy as np

from peaking.compute.jit import inlined
from peaking.compute.memory import prefetch
from peaking.compute.simd import added_pairs, cast, every_third, load, pick, store
from peaking.compute.vector import Lanes

SCALES = (1, 2, 3, 4, 6, 8, 12, 16)  # halving and thirding reach these, within 16-bit sums
_BLUE, _GREEN, _RED = 15, 75, 38  # in 128ths
_RUN = 32


@inlined
def _grey_pixel(frame: np.ndarray, y: int, x: int) -> int:
    return frame[y, x, 0] * _BLUE + frame[y, x, 1] * _GREEN + frame[y, x, 2] * _RED


@inlined
def _third_of(values: Lanes) -> Lanes:
    return cast(cast(values, np.uint32) * 21846 >> 16, np.uint16)


@inlined
def _one_or_three_rows(frame: np.ndarray, at: int, rows: int) -> Lanes:
    if rows == 1:
        return load(frame, at, 64)
    down, sums = 3 * frame.shape[1], cast(load(frame, at, 64), np.uint16) + 1
    sums += cast(load(frame, at + down, 64), np.uint16)
    return cast(_third_of(sums + cast(load(frame, at + 2 * down, 64), np.uint16)), np.uint8)


@inlined
def _grey_rows(frame: np.ndarray, y: int, rows: int, sums: np.ndarray) -> None:
    """Put the grey of one row, or the sum of three, in `sums`, in 16ths of a level."""
    width = frame.shape[1]
    for x in range(0, width & -64, 64):
        at = 3 * (y * width + x)
        a, b = _one_or_three_rows(frame, at, rows), _one_or_three_rows(frame, at + 64, rows)
        c = _one_or_three_rows(frame, at + 128, rows)
        grey = cast(every_third(a, b, c, 0), np.uint16) * _BLUE
        grey += cast(every_third(a, b, c, 1), np.uint16) * _GREEN
        store(sums, x, ((grey + cast(every_third(a, b, c, 2), np.uint16) * _RED) >> 3) * rows)
    for x in range(width & -64, width):
        sums[x] = 0
        for row in range(y, y + rows):
            sums[x] += _grey_pixel(frame, row, x) >> 3


@inlined
def _two_rows(frame: np.ndarray, at: int) -> Lanes:
    """The mean of 64 bytes and of those below them."""
    prefetch(frame, at + 6 * frame.shape[1])
    prefetch(frame, at + 9 * frame.shape[1])
    below = cast(load(frame, at + 3 * frame.shape[1], 64), np.uint16)
    return cast((cast(load(frame, at, 64), np.uint16) + below + 1) >> 1, np.uint8)


@inlined
def _add_halved_rows(frame: np.ndarray, y: int, fresh: bool, sums: np.ndarray) -> None:
    """Add the grey of two rows, at half size, to `sums`."""
    width = frame.shape[1] // 2
    for x in range(0, width & -_RUN, _RUN):
        at = 3 * (y * frame.shape[1] + 2 * x)
        a, b, c = _two_rows(frame, at), _two_rows(frame, at + 64), _two_rows(frame, at + 128)
        grey = added_pairs(every_third(a, b, c, 0)) * _BLUE
        grey += added_pairs(every_third(a, b, c, 1)) * _GREEN
        grey = (grey + added_pairs(every_third(a, b, c, 2)) * _RED) >> 4
        store(sums, x, grey if fresh else grey + load(sums, x, _RUN))
    for x in range(width & -_RUN, width):
        level = 128  # the vectors round their means up by as much
        for corner in range(4):
            level += _grey_pixel(frame, y + corner // 2, 2 * x + corner % 2)
        sums[x] = (level >> 5) + (0 if fresh else np.int64(sums[x]))


@inlined
def _average_columns(sums: np.ndarray, width: int, scale: int) -> None:
    """Turn sums of `scale` rows into means of `scale` by `scale` items, in place."""
    while scale % 2 == 0:
        scale //= 2
        for x in range(0, width * scale, _RUN):
            pairs = load(sums, 2 * x, 64) >> 1
            store(sums, x, (pick(pairs, 0, 2) + pick(pairs, 1, 2)) >> 1)
    for x in range(0, width if scale == 3 else 0, _RUN):
        a, b, c = load(sums, 3 * x, 32), load(sums, 3 * x + 32, 32), load(sums, 3 * x + 64, 32)
        total = every_third(a, b, c, 0) + every_third(a, b, c, 1) + every_third(a, b, c, 2)
        store(sums, x, _third_of(_third_of(total)))


@inlined
def shrink_row(
    frame: np.ndarray, y: int, scale: int, sums: np.ndarray, band: np.ndarray, start: int
) -> None:
    """Write row `y` of the shrunken grey picture into a padded band, from `start`."""
    width, halving = frame.shape[1] // scale, scale % 2 == 0
    if halving:
        for row in range(y * scale, (y + 1) * scale, 2):
            _add_halved_rows(frame, row, row == y * scale, sums)
    else:
        _grey_rows(frame, y * scale, scale, sums)
    _average_columns(sums, width, scale >> halving)
    for x in range(0, width, _RUN):
        store(band, start + x, cast((load(sums, x, _RUN) + (4 if halving else 8)) >> 4, np.uint8))
