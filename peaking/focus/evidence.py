"""What each cell of a frame holds at a fine and at a coarse scale.

The picture is blurred by a 3x3 binomial filter. The fine band is what one more such blur takes
away. The coarse band is the same, of every other pixel of every other row of the blurred picture.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from peaking.compute.bands import (
    CELL,
    PAD,
    cell_shape,
    load_part,
    mirror_sides,
    mirrored,
    read_only,
    split_rows,
    stride_of,
)
from peaking.compute.jit import inlined, lean_kernel
from peaking.compute.memory import copy_bytes
from peaking.compute.simd import (
    added_pairs,
    cast,
    filled,
    lane_numbers,
    load,
    maximum,
    minimum,
    pick,
    store,
    where,
)
from peaking.compute.threads import scratch, share
from peaking.compute.vector import Lanes
from peaking.focus.shrink import shrink_row

FINE, COARSE, SLOPE, BRIGHTNESS, CHANGE, FINEST = range(6)
_HALO = 5
_LEAD = 64  # items before the first row of each band, so that it has a left neighbour
_BAND_ROWS = 96
_NO_PAST = read_only(np.zeros((0, 0), np.uint8))


@dataclass(frozen=True)
class Evidence:
    grey: np.ndarray  # uint8: the frame at the size that is analysed
    scale: int  # pixels of the frame to one of `grey`
    # float32 [kind, row, column], with spare columns: the mean squares of the FINE and COARSE
    # bands, of the coarse SLOPE and of the CHANGE since the frame before; the mean BRIGHTNESS.
    # On request, the FINEST band follows: what the first blur takes away.
    cells: np.ndarray


def gather(
    frame: np.ndarray,
    scale: int,
    before: np.ndarray | None = None,
    then: Callable[[], None] | None = None,
    *,
    finest: bool = False,
) -> Evidence:
    """Measure a BGR uint8 frame. `before` is the last frame's `grey`, of the same size.

    `then` is work for a thread that has finished its part.
    """
    frame = read_only(frame)
    height, width = frame.shape[0] // scale, frame.shape[1] // scale
    grey = np.empty((height, width), np.uint8)
    cells = np.empty((FINEST + finest, *cell_shape(height, width)), np.float32)
    size = (_BAND_ROWS + 2 * _HALO + 2) * stride_of(width)
    earlier = _NO_PAST if before is None else before

    def measure(band: tuple[int, int]) -> None:
        _measure_band(
            frame, scale, *band, scratch("row sums", frame.shape[1] + 128, np.uint16),
            scratch("pixels", size, np.uint8), scratch("blurred", 2 * size, np.int16),
            earlier, grey, cells,
        )  # fmt: skip

    share(measure, split_rows(height, _BAND_ROWS), then)
    return Evidence(read_only(grey), scale, cells)


@inlined
def _across(band: np.ndarray, at: int) -> Lanes:
    sides = cast(load(band, at - 1, 32), np.int16) + cast(load(band, at + 1, 32), np.int16)
    return sides + cast(load(band, at, 32), np.int16) * 2


@inlined
def _blur(source: np.ndarray, target: np.ndarray, stride: int, rows: int, shift: int) -> None:
    """Blur all but the outer rows. The result is 16 times too large, less `shift` bits."""
    for top in range(1, rows - 1, CELL):
        for x in range(0, stride, 32):
            at = _LEAD + top * stride + x
            above, middle = _across(source, at - stride), _across(source, at)
            for _ in range(min(CELL, rows - 1 - top)):
                below = _across(source, at + stride)
                total = cast(above + middle * 2 + below, np.uint16) + (1 << shift >> 1)
                store(target, at, cast(total >> shift, np.int16))
                above, middle, at = middle, below, at + stride


@inlined
def _paired_squares(values: Lanes) -> Lanes:
    return _paired(cast(values, np.int32) * cast(values, np.int32))


@inlined
def _paired(sums: Lanes) -> Lanes:
    return pick(sums, 0, 2) + pick(sums, 1, 2)


@inlined
def _band_energy(source: np.ndarray, at: int, stride: int, rows: int) -> Lanes:
    """Squares of what a blur takes from `source`, in 64ths, summed over pairs of columns."""
    total = filled(0, np.int32, 16)
    above, middle = _across(source, at - stride), _across(source, at)
    for _ in range(rows):
        below = _across(source, at + stride)
        # 16 times a pixel overflows, but the difference does not.
        total += _paired_squares(
            (load(source, at, 32) * 16 - (above + middle * 2 + below) + 2) >> 2
        )
        above, middle, at = middle, below, at + stride
    return cast(total, np.float32)


@inlined
def _slope_energy(source: np.ndarray, corner: int, stride: int) -> Lanes:
    """Squared differences to the right and down, in 16ths, summed over pairs of columns."""
    total = filled(0, np.int32, 16)
    for at in range(corner, corner + CELL // 2 * stride, stride):
        here = load(source, at, 32)
        total += _paired_squares(load(source, at + 1, 32) - here)
        total += _paired_squares(load(source, at + stride, 32) - here)
    return cast(total, np.float32)


@inlined
def _measure_fine(
    pixels: np.ndarray, once: np.ndarray, at: int, y: int, x: int, before: np.ndarray,
    stride: int, cells: np.ndarray,
) -> None:  # fmt: skip
    """Four cells from (x, y): their fine energy, brightness and change."""
    plane, cell = cells.shape[1] * cells.shape[2], y // CELL * cells.shape[2] + x // CELL
    fine = _paired(_paired(_band_energy(once, at, stride, np.int64(CELL))))
    store(cells, FINE * plane + cell, fine * (1 / (64 * CELL) ** 2))
    total, change = filled(0, np.uint16, 16), filled(0, np.int32, 16)
    inside = lane_numbers(filled(0, np.uint8, 32)) < min(max(before.shape[1] - x, 0), 32)
    for row in range(CELL):
        now = load(pixels, at + row * stride, 32)
        total += added_pairs(now)
        if y + row < len(before):
            then = load_part(before, y + row, x, pixels)
            moved = minimum(maximum(now, then) - minimum(now, then), 127)
            change += _paired_squares(cast(where(inside, moved, 0), np.int16))
    sums = cast(_paired(_paired(total)), np.float32)
    store(cells, BRIGHTNESS * plane + cell, sums * (1 / CELL**2))
    sums = _paired(_paired(cast(change, np.float32)))
    store(cells, CHANGE * plane + cell, sums * (1 / CELL**2))
    if len(cells) > FINEST:
        squares = filled(0, np.int32, 16)
        for place in range(at, at + CELL * stride, stride):
            taken = cast(load(pixels, place, 32), np.int16) * 16 - load(once, place, 32)
            squares += _paired_squares(taken)
        sums = _paired(_paired(cast(squares, np.float32)))
        store(cells, FINEST * plane + cell, sums * (1 / (16 * CELL) ** 2))


@lean_kernel
def _measure_band(
    frame: np.ndarray,
    scale: int,
    top: int,
    bottom: int,
    sums: np.ndarray,
    pixels: np.ndarray,
    blurred: np.ndarray,
    before: np.ndarray,
    grey: np.ndarray,
    cells: np.ndarray,
) -> None:
    height, width = grey.shape
    stride, rows = stride_of(width), ((bottom - top + CELL - 1) & -CELL) + 2 * _HALO
    for row in range(rows):
        y, start = top - _HALO + row, _LEAD + row * stride + PAD
        shrink_row(frame, mirrored(y, height), scale, sums, pixels, start)
        mirror_sides(pixels, start, width)
        if top <= y < bottom:
            copy_bytes(pixels, start, grey, y * width, width)

    # Row r of the half-size bands is row 2r + 1 of the others, and column c is column 2c.
    narrow, half_rows = stride // 2, rows // 2
    once, half = blurred, blurred[(rows + 1) * stride :]
    twice = half[(half_rows + 1) * narrow + _LEAD :]
    _blur(pixels, once, stride, rows, np.int64(0))
    for row in range(half_rows - 1):
        for x in range(0, narrow, 32):
            pairs = load(once, _LEAD + (2 * row + 1) * stride + 2 * x, 64)
            store(half, _LEAD + row * narrow + x, pick(pairs, 0, 2))
    _blur(half, twice, narrow, half_rows - 1, np.int64(4))

    plane, columns = cells.shape[1] * cells.shape[2], cells.shape[2]
    for y in range(top, bottom, CELL):
        for kind in range(len(cells)):
            store(cells, kind * plane + (y // CELL + 1) * columns - 16, filled(0, np.float32, 16))
        for x in range(0, width, 32):
            at = _LEAD + (y - top + _HALO) * stride + PAD + x
            _measure_fine(pixels, once, at, y, x, before, stride, cells)
        for x in range(0, width, 64):
            at = _LEAD + (y - top + _HALO) // 2 * narrow + (PAD + x) // 2
            cell = y // CELL * columns + x // CELL
            coarse = _paired(_band_energy(twice, at, narrow, np.int64(CELL // 2)))
            store(cells, COARSE * plane + cell, coarse * (4 / (64 * CELL) ** 2))
            slope = _paired(_slope_energy(twice, at, narrow))
            store(cells, SLOPE * plane + cell, slope * (4 / (16 * CELL) ** 2))
