"""Gradients and their ridges, shared by the staged Canny, Sobel and facet detectors.

Gradients are whole numbers and lengths are compared as squares, a row at a time, so the loops
vectorise and nothing but the result leaves the cache. Border pixels are repeated.
"""

from typing import NamedTuple

import cv2
import numpy as np
from numpy import int16, int32, uint8

from peaking.compute.jit import kernel

WEAK, STRONG = 25, 255
_TAN_22_5 = 13573  # over 2 ** 15


class Operator(NamedTuple):
    middle_weight: int  # of the 3x3 window's middle row against the others; 0 for the 2x2 cell
    gain: int  # the gradient's length at a sharp step of one grey level


SOBEL, FACET, CELL = Operator(2, 4), Operator(1, 3), Operator(0, 4)


def step_heights(grey: np.ndarray, operator: Operator) -> np.ndarray:
    """uint8: the gradient's length, as the height of the sharp step that would give it."""
    heights = np.empty_like(grey)
    _measure(_padded(grey), operator.middle_weight, np.float32(1 / operator.gain), heights)
    return heights


def longest_gradient(grey: np.ndarray, operator: Operator) -> float:
    return float(np.sqrt(_largest_square(_padded(grey), operator.middle_weight)))


def classify(
    grey: np.ndarray, operator: Operator, low: float, high: float, ridges_only: bool = True
) -> np.ndarray:
    """uint8: STRONG where the gradient is longer than `high`, WEAK than `low`, and else 0."""
    classes = np.empty_like(grey)
    squares = int32(low * low), int32(high * high)
    _classify(_padded(grey), operator.middle_weight, *squares, not ridges_only, classes)
    return classes


def brightened(picture: np.ndarray) -> np.ndarray:
    """For display: scaled so that the largest value is white."""
    return cv2.convertScaleAbs(picture, alpha=255 / max(int(picture.max()), 1))


def _padded(grey: np.ndarray) -> np.ndarray:
    return cv2.copyMakeBorder(grey, 1, 1, 1, 1, cv2.BORDER_REPLICATE)


@kernel
def _gradient_row(
    padded: np.ndarray, y: int, middle_weight: int, across: np.ndarray, down: np.ndarray
) -> None:
    # NumPy's functions keep to 16 bits; with operators, numba widens each step to 64.
    above, row, below = padded[y], padded[y + 1], padded[y + 2]
    if middle_weight == 0:
        for x in range(len(across)):
            falling = np.subtract(int16(below[x + 2]), int16(row[x + 1]))
            rising = np.subtract(int16(row[x + 2]), int16(below[x + 1]))
            across[x] = np.multiply(int16(2), np.add(falling, rising))
            down[x] = np.multiply(int16(2), np.subtract(falling, rising))
    else:
        weight = int16(middle_weight)
        for x in range(len(across)):
            falling = np.subtract(int16(below[x + 2]), int16(above[x]))
            rising = np.subtract(int16(above[x + 2]), int16(below[x]))
            sideways = np.subtract(int16(row[x + 2]), int16(row[x]))
            upright = np.subtract(int16(below[x + 1]), int16(above[x + 1]))
            across[x] = np.add(np.add(falling, rising), np.multiply(weight, sideways))
            down[x] = np.add(np.subtract(falling, rising), np.multiply(weight, upright))


@kernel
def _square(across: int, down: int) -> int32:
    return int32(int32(across * across) + int32(down * down))


@kernel
def _measure(padded: np.ndarray, middle_weight: int, scale: np.float32, out: np.ndarray) -> None:
    height, width = out.shape
    across, down = np.empty(width, int16), np.empty(width, int16)
    for y in range(height):
        _gradient_row(padded, y, middle_weight, across, down)
        row = out[y]
        for x in range(width):
            length = np.sqrt(np.float32(_square(across[x], down[x]))) * scale
            row[x] = min(int32(length + np.float32(0.5)), int32(255))


@kernel
def _largest_square(padded: np.ndarray, middle_weight: int) -> int32:
    height, width = padded.shape[0] - 2, padded.shape[1] - 2
    across, down = np.empty(width, int16), np.empty(width, int16)
    largest = int32(0)
    for y in range(height):
        _gradient_row(padded, y, middle_weight, across, down)
        for x in range(width):
            largest = max(largest, _square(across[x], down[x]))
    return largest


@kernel
def _classify(
    padded: np.ndarray, middle_weight: int, low: int32, high: int32, thick: bool, out: np.ndarray
) -> None:
    height, width = out.shape
    # Rings of the last rows. Squares have a border of zeros, and are zero beyond the picture.
    across, down = np.empty((2, width), int16), np.empty((2, width), int16)
    squares = np.zeros((3, width + 2), int32)
    for y in range(height + 1):
        newest, dx, dy = squares[y % 3], across[y % 2], down[y % 2]
        if y < height:
            _gradient_row(padded, y, middle_weight, dx, dy)
            for x in range(width):
                newest[x + 1] = _square(dx[x], dy[x])
        else:
            for x in range(width):
                newest[x + 1] = 0
        if y > 0:
            rows = squares[(y + 1) % 3], squares[(y + 2) % 3], newest
            dx, dy = across[(y - 1) % 2], down[(y - 1) % 2]
            _classify_row(rows, dx, dy, low, high, thick, out[y - 1])


@kernel
def _classify_row(
    squares: tuple[np.ndarray, np.ndarray, np.ndarray],
    across: np.ndarray,
    down: np.ndarray,
    low: int32,
    high: int32,
    thick: bool,
    out: np.ndarray,
) -> None:
    above, row, below = squares
    for x in range(len(out)):
        own, dx, dy = row[x + 1], int32(abs(across[x])), int32(abs(down[x]))
        sideways = int32(dy << 15) < int32(dx * _TAN_22_5)
        upright = int32(dx << 15) < int32(dy * _TAN_22_5)
        slanted = not (sideways | upright)
        rising = (across[x] < 0) != (down[x] < 0)
        # All four are worked out, as a branch would stop the loop from vectorising. A tie goes to
        # the earlier pixel, or a clean step would give two lines.
        ridge = (
            (sideways & (own > row[x]) & (own >= row[x + 2]))
            | (upright & (own > above[x + 1]) & (own >= below[x + 1]))
            | (slanted & rising & (own > above[x + 2]) & (own >= below[x]))
            | (slanted & (not rising) & (own > above[x]) & (own >= below[x + 2]))
        )
        level = uint8(STRONG) if own > high else uint8(WEAK)
        out[x] = level if (ridge | thick) & (own > low) else uint8(0)
