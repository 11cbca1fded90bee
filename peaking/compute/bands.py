"""Bands of rows, padded so that vectors and masks can reach past every side.

A padded band is a flat array: pixel (x, row) is at `row * stride + PAD + x`.
"""

from functools import lru_cache

import numpy as np

from peaking.compute.jit import inlined
from peaking.compute.memory import copy_bytes
from peaking.compute.simd import backward, filled, load, store
from peaking.compute.vector import Lanes

Band = tuple[int, int]  # the top row, and the one after the last

PAD = 32
CELL = 8  # side of the squares in which evidence is pooled and thresholds are set
_MIRRORED = 16  # columns: more than the rest of a cell, and the reach of the widest filter
# The way that an edge runs, as edge maps hold it; 0 is no edge.
HORIZONTAL, FALLING, VERTICAL, RISING = 1, 2, 3, 4


@lru_cache(maxsize=64)
def split_rows(height: int, band_height: int) -> tuple[Band, ...]:
    """Bands depend on the frame alone, never on the thread count."""
    return tuple((top, min(top + band_height, height)) for top in range(0, height, band_height))


def cell_shape(height: int, width: int) -> tuple[int, int]:
    """Rows and columns of a map of cells; whole vectors fit in a row."""
    return -(-height // CELL), -(-width // (16 * CELL)) * 16


def read_only(array: np.ndarray) -> np.ndarray:
    """A contiguous read-only view: numba would compile again for each other kind of array."""
    view = np.ascontiguousarray(array).view()
    view.setflags(write=False)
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
    last = start + width - 1
    if width > _MIRRORED:
        store(band, start - _MIRRORED, backward(load(band, start + 1, _MIRRORED)))
        store(band, last + 1, backward(load(band, last - _MIRRORED, _MIRRORED)))
        return
    # Each step mirrors what an earlier one has filled in, once the pixels themselves run out.
    for step in range(1, _MIRRORED + 1):
        reach = step if width > 1 else 0
        band[start - step], band[last + step] = band[start + reach], band[last - reach]


@inlined
def load_part(plane: np.ndarray, y: int, x: int, spare: np.ndarray) -> Lanes:
    """32 pixels of a row of an unpadded plane; those past its end are anything."""
    at = y * plane.shape[1] + x
    if at + 32 <= plane.size:
        return load(plane, at, 32)
    copy_bytes(plane, at, spare, 0, plane.size - at)
    return load(spare, 0, 32)


@inlined
def store_part(plane: np.ndarray, y: int, x: int, run: Lanes, spare: np.ndarray) -> None:
    """Write 32 pixels to a row of an unpadded plane, or as many as fit."""
    width = plane.shape[1]
    if x + 32 <= width:
        store(plane, y * width + x, run)
    else:
        store(spare, 0, run)
        copy_bytes(spare, 0, plane, y * width + x, width - x)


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
        copy_bytes(grey, mirrored(top + row, height) * width, band, row * stride + PAD, width)
        mirror_sides(band, row * stride + PAD, width)
