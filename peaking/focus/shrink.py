"""Grey conversion, shrinking and the copy of the frame, in one pass over its pixels."""

import numpy as np

from peaking.compute.simd import cast, load, pick, store
from peaking.jit import inlined

SCALES = (1, 2, 3, 4, 6, 8, 12, 16)  # halving and thirding reach these, within 16-bit sums
_BLUE, _GREEN, _RED = 29, 150, 77  # in 256ths


@inlined
def _add_grey(
    frame: np.ndarray, y: int, sums: np.ndarray, fresh: bool, copying: bool, copy: np.ndarray
) -> None:
    """Add row `y` to `sums`, in 16ths of a grey level."""
    width = frame.shape[1]
    whole = width & -32
    for x in range(0, whole, 32):
        bgr = load(frame, 3 * (y * width + x), 96)
        if copying:
            store(copy, 3 * (y * width + x), bgr)
        grey = cast(pick(bgr, 0, 3), np.uint16) * _BLUE + cast(pick(bgr, 1, 3), np.uint16) * _GREEN
        grey = grey + cast(pick(bgr, 2, 3), np.uint16) * _RED >> 4
        store(sums, x, grey if fresh else grey + load(sums, x, 32))
    for x in range(whole, width):
        level = frame[y, x, 0] * _BLUE + frame[y, x, 1] * _GREEN + frame[y, x, 2] * _RED >> 4
        sums[x] = level if fresh else level + sums[x]
        for channel in range(3 if copying else 0):
            copy[y, x, channel] = frame[y, x, channel]


@inlined
def _average_columns(sums: np.ndarray, width: int, scale: int) -> None:
    """Turn sums of `scale` rows into means of `scale` by `scale` pixels, in place."""
    share = np.uint32(-(-65536 // scale))
    for x in range(0, width * scale, 32):
        store(sums, x, cast(cast(load(sums, x, 32), np.uint32) * share >> 16, np.uint16))
    while scale % 2 == 0:
        scale //= 2
        for x in range(0, width * scale, 32):
            pairs = load(sums, 2 * x, 64)
            store(sums, x, pick(pairs, 0, 2) + pick(pairs, 1, 2) >> 1)
    for x in range(0, width if scale == 3 else 0, 32):
        triples = load(sums, 3 * x, 96)
        total = cast(pick(triples, 0, 3) + pick(triples, 1, 3) + pick(triples, 2, 3), np.uint32)
        store(sums, x, cast(total * 21846 >> 16, np.uint16))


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
    for step in range(scale):
        _add_grey(frame, y * scale + step, sums, step == 0, copying, copy)
    if scale > 1:
        _average_columns(sums, width, scale)
    for x in range(0, width, 32):
        store(band, start + x, cast(load(sums, x, 32) + 8 >> 4, np.uint8))
