"""Black bars around the picture: their rim is perfectly sharp, and they hold no noise."""

import numpy as np

from peaking.compute.bands import CELL
from peaking.compute.jit import lean_kernel
from peaking.focus.evidence import BRIGHTNESS, FINE, Evidence
from peaking.geometry import Box

_BLACK = 24  # video black is 16
_FLAT = 0.01  # fine energy that compression leaves in a bar
_RIM = 2  # cells that the rim of a bar reaches


def picture_area(evidence: Evidence) -> Box:
    """The cells inside any bars."""
    cells, columns = evidence.cells, -(-evidence.grey.shape[1] // CELL)
    rows = cells.shape[1]
    whole = Box(0, 0, columns, rows)
    if not _has_a_black_side(cells, columns):
        return whole
    fine = cells[FINE, :, :columns]
    content = (cells[BRIGHTNESS, :, :columns] >= _BLACK) | (fine >= _FLAT)
    ys, xs = np.flatnonzero(content.any(axis=1)), np.flatnonzero(content.any(axis=0))
    if min(len(ys), len(xs)) <= 2 * _RIM + 2:
        return whole
    top, bottom, left, right = int(ys[0]), int(ys[-1]) + 1, int(xs[0]), int(xs[-1]) + 1
    # A subject on black is no picture in a frame: it is small, or round, or flat inside.
    inside = content[top:bottom, left:right]
    large = max((bottom - top) / rows, (right - left) / columns) >= 0.7
    if not large or np.mean(fine[top:bottom, left:right] > 0) < 0.5:
        return whole
    top += _RIM * bool(top and _is_straight(inside))
    bottom -= _RIM * bool(bottom < rows and _is_straight(inside[::-1]))
    left += _RIM * bool(left and _is_straight(inside.T))
    right -= _RIM * bool(right < columns and _is_straight(inside.T[::-1]))
    return Box(left, top, right - left, bottom - top)


@lean_kernel
def _has_a_black_side(cells: np.ndarray, columns: int) -> bool:
    rows = cells.shape[1]
    for y, x, dy, dx in ((0, 0, 0, 1), (0, 0, 1, 0), (rows - 1, 0, 0, 1), (0, columns - 1, 1, 0)):
        while cells[BRIGHTNESS, y, x] < _BLACK and cells[FINE, y, x] < _FLAT:
            y, x = y + dy, x + dx
            if y == rows or x == columns:
                return True
    return False


def _is_straight(content: np.ndarray) -> bool:
    """Whether the content starts at the first rows along most of their length."""
    return bool(content[:_RIM].any(axis=0).mean() >= 0.6)
