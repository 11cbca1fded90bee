"""Bands of rows, padded so that vectors and masks can reach past every side.

A padded band is a flat array: pixel (x, row) is at `row * stride + PAD + x`.
"""

import numpy as np

from peaking.compute.simd import filled, load, store
from peaking.compute.vector import Lanes
from peaking.jit import inlined

PAD = 32
CELL = 8  # side of the squares in which evidence is pooled and thresholds are set
_MIRRORED = 12  # columns: the rest of a cell, and the reach of the widest filter
# The way that an edge runs, as edge maps hold it; 0 is no edge.
HORIZONTAL, FALLING, VERTICAL, RISING = 1, 2, 3, 4


def split_rows(height: int, band_height: int) -> list[tuple[int, int]]:
    """(top, bottom) of each band. They depend on the frame alone, never on the thread count."""
    return [(top, min(top + band_height, height)) for top in range(0, height, band_height)]


def cell_shape(height: int, width: int) -> tuple[int, int]:
    """Rows and columns of a map of cells; whole vectors fit in a row."""
    return -(-height // CELL), -(-width // (16 * CELL)) * 16


def read_only(array: np.ndarray) -> np.ndarray:
    """A contiguous read-only view: numba would compile again for each other kind of array."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


@inlined
def stride_of(width: int) -> int:
    # An odd number of cache lines, or the rows of a column would evict each other.
    return ((width + 63) // 64 + 1 | 1) * 64


@inlined
def mirrored(index: int, size: int) -> int:
    """Reflect an index into range(size), without repeating the border pixel."""
    if 0 <= index < size:
        return index
    period = max(2 * size - 2, 1)
    index %= period
    return min(index, period - index)


@inlined
def mirror_sides(band: np.ndarray, start: int, width: int) -> None:
    for step in range(1, _MIRRORED + 1):
        band[start - step] = band[start + mirrored(-step, width)]
        band[start + width - 1 + step] = band[start + mirrored(width - 1 + step, width)]


@inlined
def load_part(plane: np.ndarray, y: int, x: int, spare: np.ndarray) -> Lanes:
    """32 pixels of a row of an unpadded plane; those past its end are anything."""
    at = y * plane.shape[1] + x
    if at + 32 <= plane.size:
        return load(plane, at, 32)
    for lane in range(plane.shape[1] - x):
        spare[lane] = plane[y, x + lane]
    return load(spare, 0, 32)


@inlined
def copy_row(source: np.ndarray, start: int, target: np.ndarray, to: int, count: int) -> None:
    """Copy exactly `count` bytes between arrays indexed as if flat."""
    if count < 32:
        for x in range(count):
            target.flat[to + x] = source.flat[start + x]
        return
    for x in range(0, count - 32, 32):
        store(target, to + x, load(source, start + x, 32))
    store(target, to + count - 32, load(source, start + count - 32, 32))


@inlined
def clear(band: np.ndarray, start: int, stop: int) -> None:
    """Zero whole vectors of bytes."""
    for at in range(start, stop, 32):
        store(band, at, filled(0, np.uint8, 32))


@inlined
def load_band(grey: np.ndarray, top: int, rows: int, band: np.ndarray) -> None:
    """Fill `band` with `rows` rows from `top` on, mirrored where they lie outside `grey`."""
    height, width = grey.shape
    stride = stride_of(width)
    for row in range(rows):
        copy_row(grey, mirrored(top + row, height) * width, band, row * stride + PAD, width)
        mirror_sides(band, row * stride + PAD, width)
