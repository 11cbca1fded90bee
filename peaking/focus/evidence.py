"""What each cell of a frame holds at a fine and at a coarse scale.

The picture is blurred by a 3x3 binomial filter. The fine band is what one more such blur takes
away. The coarse band is the same, with the filter's taps two pixels apart, one blur later.
"""

from dataclasses import dataclass

import numpy as np

from peaking.compute.bands import (
    CELL,
    PAD,
    cell_shape,
    copy_row,
    load_part,
    mirror_sides,
    mirrored,
    read_only,
    split_rows,
    stride_of,
)
from peaking.compute.simd import (
    absolute,
    cast,
    filled,
    lane_numbers,
    load,
    minimum,
    pick,
    store,
    where,
)
from peaking.compute.threads import scratch, share
from peaking.compute.vector import Lanes
from peaking.focus.shrink import shrink_row
from peaking.jit import inlined, lean_kernel

FINE, COARSE, SLOPE, BRIGHTNESS, CHANGE = range(5)
_HALO = 5
_BAND_ROWS = 72
_NO_PAST = read_only(np.zeros((0, 0), np.uint8))
_NO_COPY = np.zeros((0, 0, 3), np.uint8)


@dataclass(frozen=True)
class Evidence:
    grey: np.ndarray  # uint8: the frame at the size that is analysed
    scale: int  # pixels of the frame to one of `grey`
    # float32 [kind, row, column], with spare columns: the mean squares of the FINE and COARSE
    # bands, of the coarse SLOPE and of the CHANGE since the frame before; the mean BRIGHTNESS.
    cells: np.ndarray


def gather(
    frame: np.ndarray, scale: int, before: np.ndarray | None = None, copy: np.ndarray | None = None
) -> Evidence:
    """Measure a BGR uint8 frame. `before` is the last frame's `grey`, of the same size.

    `copy`, if given, receives the frame while it is in cache.
    """
    frame = read_only(frame)
    height, width = frame.shape[0] // scale, frame.shape[1] // scale
    grey = np.empty((height, width), np.uint8)
    cells = np.zeros((5, *cell_shape(height, width)), np.float32)
    size = (_BAND_ROWS + 2 * _HALO + 1) * stride_of(width)
    target = _NO_COPY if copy is None else copy
    earlier = _NO_PAST if before is None else before

    def measure(band: tuple[int, int]) -> None:
        _measure_band(
            frame, scale, *band, scratch("row sums", frame.shape[1] + 128, np.uint16),
            scratch("pixels", size, np.uint8), scratch("once", size, np.int16),
            scratch("twice", size, np.int16), target, earlier, grey, cells,
        )  # fmt: skip

    share(measure, split_rows(height, _BAND_ROWS))
    if copy is not None and height * scale < len(frame):
        copy[height * scale :] = frame[height * scale :]
    return Evidence(read_only(grey), scale, cells)


@inlined
def _across(band: np.ndarray, at: int, step: int) -> Lanes:
    sides = cast(load(band, at - step, 32), np.int16) + cast(load(band, at + step, 32), np.int16)
    return sides + cast(load(band, at, 32), np.int16) * 2


@inlined
def _blur(source: np.ndarray, at: int, stride: int, step: int) -> Lanes:
    """16 times the blurred value, wrapped to 16 bits."""
    sides = _across(source, at - step * stride, step) + _across(source, at + step * stride, step)
    return sides + _across(source, at, step) * 2


@inlined
def _cell_means(sums: Lanes) -> Lanes:
    pairs = pick(sums, 0, 2) + pick(sums, 1, 2)
    fours = pick(pairs, 0, 2) + pick(pairs, 1, 2)
    return (pick(fours, 0, 2) + pick(fours, 1, 2)) * (1 / CELL**2)


@inlined
def _band_energy(source: np.ndarray, corner: int, stride: int, step: int) -> Lanes:
    """For 4 cells, the mean square of what a blur takes from `source`, which is in 16ths."""
    total, down = filled(0, np.float32, 32), step * stride
    for start in range(corner, corner + down, stride):
        above, middle = _across(source, start - down, step), _across(source, start, step)
        for row in range(CELL // step):
            at = start + row * down
            below = _across(source, at + down, step)
            taken = cast(load(source, at, 32) * 16 - (above + middle * 2 + below), np.float32)
            total += taken * taken
            above, middle = middle, below
    return _cell_means(total) * (1 / 256**2)


@inlined
def _slope_energy(source: np.ndarray, corner: int, stride: int) -> Lanes:
    """For 4 cells, the mean square gradient. `source` is smooth: every other row is enough."""
    total = filled(0, np.float32, 32)
    for at in range(corner, corner + CELL * stride, 2 * stride):
        across = cast(load(source, at + 1, 32) - load(source, at - 1, 32), np.float32)
        down = cast(load(source, at + stride, 32) - load(source, at - stride, 32), np.float32)
        total += across * across + down * down
    return _cell_means(total) * (2 / 16**2)


@lean_kernel
def _measure_band(
    frame: np.ndarray,
    scale: int,
    top: int,
    bottom: int,
    sums: np.ndarray,
    pixels: np.ndarray,
    once: np.ndarray,
    twice: np.ndarray,
    copy: np.ndarray,
    before: np.ndarray,
    grey: np.ndarray,
    cells: np.ndarray,
) -> None:
    height, width = grey.shape
    stride, rows = stride_of(width), (bottom - top + CELL - 1 & -CELL) + 2 * _HALO
    for row in range(rows):
        y, start = top - _HALO + row, row * stride + PAD
        own = top <= y < bottom
        copying = own and copy.size > 0
        shrink_row(frame, mirrored(y, height), scale, sums, pixels, start, copying, copy)
        mirror_sides(pixels, start, width)
        if own:
            copy_row(pixels, start, grey, y * width, width)

    for at in range(stride + PAD - CELL, (rows - 1) * stride, 32):
        store(once, at, _blur(pixels, at, stride, 1))
    for at in range(3 * stride + PAD - CELL, (rows - 3) * stride, 32):
        blurred = cast(_blur(once, at, stride, 2), np.uint16) + 8 >> 4
        store(twice, at, cast(blurred, np.int16))

    plane = cells.shape[1] * cells.shape[2]
    for y in range(top, bottom, CELL):
        for x in range(0, width, 32):
            at, cell = (y - top + _HALO) * stride + PAD + x, y // CELL * cells.shape[2] + x // CELL
            store(cells, FINE * plane + cell, _band_energy(once, at, stride, 1))
            store(cells, COARSE * plane + cell, _band_energy(twice, at, stride, 2))
            store(cells, SLOPE * plane + cell, _slope_energy(twice, at, stride))
            total = change = filled(0, np.int16, 32)
            for row in range(CELL):
                now = cast(load(pixels, at + row * stride, 32), np.int16)
                total += now
                if y + row < len(before):
                    moved = absolute(now - cast(load_part(before, y + row, x, pixels), np.int16))
                    change += minimum(moved, 63) * minimum(moved, 63)
            change = where(lane_numbers(change) < min(width - x, 32), change, 0)
            store(cells, BRIGHTNESS * plane + cell, _cell_means(cast(total, np.float32)))
            store(cells, CHANGE * plane + cell, _cell_means(cast(change, np.float32)))
