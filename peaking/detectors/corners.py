"""SUSAN corners (Smith and Brady, IJCV 23(1), 1997), with the 37-pixel mask.

Here similarity is one-sided. For a bright corner only darker pixels are unlike the centre,
and for a dark one only brighter pixels. Otherwise a half-tone pixel on a soft edge is unlike both
sides, and with a little noise passes for a corner. Across a straight edge, one of any two opposite
pixels is at least as bright as the centre and one at least as dark, so there the one-sided area
never falls to half of the mask.

The end of a line is a corner. So are some beads of a slanted line under 2 pixels wide that was
drawn with no blur, since its brightness comes and goes.
"""

import cv2
import numpy as np
from numpy import uint8

from peaking.compute.jit import kernel

_REACH = 3
_HALF_WIDTHS = (1, 2, 3, 3, 3, 2, 1)
_HALF_MASK = 18  # rounded down
_ALIKE = 100  # similarities are whole hundredths
_AREA_LIMIT = 37 * _ALIKE // 2  # SUSAN's g; a straight edge has 19 pixels or more
_BRIGHT, _DARK = 1, 2
_TIP_REACH = 5
_FARTHEST_TIP = 3


def find_corners(grey: np.ndarray, threshold: float = 20, smooth: bool = False) -> np.ndarray:
    """int32 (n, 2): x and y of the corners of a C-contiguous uint8 picture, row by row.

    `threshold` is SUSAN's t in grey levels. `smooth` weighs a difference d by exp(-(d/t)^6)
    instead of cutting at t. The outer 3 pixels are not searched: mirroring the picture would make
    one of every slanted edge that leaves it.
    """
    if not threshold >= 0:
        raise ValueError(f"threshold must be 0 or more, not {threshold!r}")
    return _moved_to_tips(grey, find_peaks(grey, threshold, smooth))


def find_peaks(grey: np.ndarray, threshold: float, smooth: bool) -> np.ndarray:
    """int32 (n, 2): x and y of the maxima of the corner response."""
    if min(grey.shape) <= 2 * _REACH:
        return np.empty((0, 2), np.int32)
    kinds = np.zeros(grey.shape, uint8)
    _mark_candidates(grey, uint8(min(threshold, 255)), kinds)
    places = np.flatnonzero(kinds != 0)
    responses = np.zeros(grey.shape, np.int16)
    _respond(grey, kinds, places, _similarities(threshold, smooth), responses)
    rows, columns = np.divmod(places[_are_peaks(responses, places)], grey.shape[1])
    return np.stack([columns, rows], axis=1).astype(np.int32)


def _moved_to_tips(grey: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """A peak lies up to 3 pixels inside a pointed corner; move it to where the edges meet."""
    if not len(peaks) or min(grey.shape) < 2 * _TIP_REACH + 5:  # OpenCV's least size
        return peaks
    stop = (cv2.TERM_CRITERIA_MAX_ITER | cv2.TERM_CRITERIA_EPS, 3, 0.2)
    window = (_TIP_REACH, _TIP_REACH)
    tips = cv2.cornerSubPix(grey, peaks.astype(np.float32), window, (-1, -1), stop)
    tips = np.rint(tips).reshape(-1, 2).astype(np.int32)
    # Edges that meet farther away belong to something else.
    near = np.square(tips - peaks).sum(axis=1, keepdims=True) <= _FARTHEST_TIP**2
    x, y = np.where(near, tips, peaks).T
    rows, columns = np.divmod(np.unique(y * grey.shape[1] + x), grey.shape[1])
    return np.stack([columns, rows], axis=1)


def _similarities(threshold: float, smooth: bool) -> np.ndarray:
    """By 255 + the difference toward the surroundings' side."""
    differences = np.maximum(np.arange(-255, 256), 0)
    soft = smooth and threshold >= 0.1  # below that, the curve is the cut
    alike = np.exp(-((differences / threshold) ** 6)) if soft else differences <= threshold
    return np.rint(_ALIKE * alike).astype(np.int32)


@kernel
def _mark_candidates(grey: np.ndarray, threshold: uint8, kinds: np.ndarray) -> None:
    """Mark the pixels with more than half of the mask darker, or brighter, by over `threshold`."""
    height, width = grey.shape[0], grey.shape[1] - 2 * _REACH
    floor, ceiling = np.empty(width, uint8), np.empty(width, uint8)
    darker, brighter = np.empty(width, uint8), np.empty(width, uint8)
    for y in range(_REACH, height - _REACH):
        centres, out = grey[y, _REACH:], kinds[y, _REACH:]
        for x in range(width):
            floor[x] = max(centres[x], threshold) - threshold
            ceiling[x] = min(centres[x], uint8(255 - threshold)) + threshold
            darker[x] = brighter[x] = 0
        for v in range(2 * _REACH + 1):
            # Taps outside the mask get the weight 0, so that one loop serves every row.
            row = grey[y + v - _REACH]
            outer, inner = uint8(_HALF_WIDTHS[v] >= 3), uint8(_HALF_WIDTHS[v] >= 2)
            for x in range(width):
                low, high, below, above = floor[x], ceiling[x], darker[x], brighter[x]
                for u in range(2 * _REACH + 1):
                    offset = abs(u - _REACH)
                    weight = outer if offset == 3 else inner if offset == 2 else uint8(1)
                    below = uint8(below + (weight if row[x + u] < low else uint8(0)))
                    above = uint8(above + (weight if row[x + u] > high else uint8(0)))
                darker[x], brighter[x] = below, above
        for x in range(width):
            out[x] = _BRIGHT * (darker[x] > _HALF_MASK) + _DARK * (brighter[x] > _HALF_MASK)


@kernel
def _respond(
    grey: np.ndarray, kinds: np.ndarray, places: np.ndarray, table: np.ndarray, out: np.ndarray
) -> None:
    for place in places:
        y, x = divmod(place, grey.shape[1])
        centre, sign = np.int64(grey[y, x]), 1 if kinds[y, x] == _DARK else -1
        area = sum_u = sum_v = 0
        for v in range(-_REACH, _REACH + 1):
            for u in range(-_HALF_WIDTHS[v + _REACH], _HALF_WIDTHS[v + _REACH] + 1):
                alike = table[255 + sign * (grey[y + v, x + u] - centre)]
                area += alike
                sum_u += u * alike
                sum_v += v * alike
        if area >= _AREA_LIMIT or sum_u**2 + sum_v**2 <= 2 * area**2:
            continue
        longer = max(abs(sum_u), abs(sum_v))
        for step in range(1, round(longer / area) + 1):
            u, v = round(step * sum_u / longer), round(step * sum_v / longer)
            if 2 * table[255 + sign * (grey[y + v, x + u] - centre)] < _ALIKE:
                break
        else:
            out[y, x] = _AREA_LIMIT - area


@kernel
def _are_peaks(responses: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Whether each is the largest of its 5x5 window. A tie goes to the earlier pixel."""
    peaks = np.zeros(len(places), np.bool_)
    for i in range(len(places)):
        y, x = divmod(places[i], responses.shape[1])
        own = responses[y, x]
        if own:
            beaten = False
            for v in range(-2, 3):
                for u in range(-2, 3):
                    other = responses[y + v, x + u]
                    beaten |= other > own or (other == own and 5 * v + u < 0)
            peaks[i] = not beaten
    return peaks
