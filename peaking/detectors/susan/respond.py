"""SUSAN's response, direction and suppression on one band."""

from typing import Any

import numpy as np

from peaking.compute.bands import (
    CELL,
    FALLING,
    HORIZONTAL,
    PAD,
    RISING,
    VERTICAL,
    clear,
    load_band,
    store_part,
    stride_of,
)
from peaking.compute.jit import inlined, lean_kernel
from peaking.compute.simd import (
    absolute,
    bits,
    cast,
    filled,
    lane_numbers,
    load,
    maximum,
    minimum,
    repeat,
    store,
    where,
)
from peaking.compute.vector import Lanes
from peaking.detectors.flat import SPAN, find_extremes, is_closed, lively_bits
from peaking.detectors.susan.area import RUN, moments, nucleus_of, widened

HALO = 4  # the mask's reach, and one row for suppression
_GROUP = 4  # rows that are tested for flatness together
RESPONSE_SCALE = 7  # responses are kept in bytes, in sevenths


@inlined
def doubled_angle(sums: Lanes, small: bool) -> tuple[Lanes, Lanes]:
    """A cosine and a sine, of any length, of twice the angle at which the edge runs."""
    n, u, uu = widened(sums[0]), widened(sums[1]), widened(sums[2])
    v, vv, uv = widened(sums[3]), widened(sums[4]), widened(sums[5])
    # Between pixels: the centroid is 0.9 pixels away (0.43 in the small mask).
    between = (n > (3 if small else 7)) & ((u * u + v * v) * 16 >= n * n * (3 if small else 13))
    # The edge then runs at right angles to the centroid; otherwise along the area's long axis.
    return where(between, v * v - u * u, uu - vv), where(between, 0 - u * v, uv) * 2


@inlined
def _direction(sums: Lanes, small: bool) -> Lanes:
    cosine, sine = doubled_angle(sums, small)
    codes = filled(0, np.uint8, RUN)
    return where(
        absolute(cosine) >= absolute(sine),
        where(cosine >= 0, codes + HORIZONTAL, VERTICAL),
        where(sine > 0, codes + FALLING, RISING),
    )


@inlined
def _is_maximum(responses: np.ndarray, at: int, across: int) -> Lanes:
    here = load(responses, at, RUN)
    return (here > load(responses, at - across, RUN)) & (here >= load(responses, at + across, RUN))


@inlined
def _suppressed(responses: np.ndarray, at: int, stride: int, direction: Lanes) -> Lanes:
    sideways, downward = _is_maximum(responses, at, 1), _is_maximum(responses, at, stride)
    # Diagonal neighbours skip every other diagonal, which would leave a double line; so a
    # diagonal pixel must win along its row or column too, with ties broken to the same side.
    rising = _is_maximum(responses, at, stride + 1) & (sideways | downward)
    falling = _is_maximum(responses, at, 1 - stride) & (
        sideways | _is_maximum(responses, at, -stride)
    )
    kept = (direction == HORIZONTAL) & downward | (direction == VERTICAL) & sideways
    kept |= (direction == RISING) & rising | (direction == FALLING) & falling
    return where(kept, direction, 0)


@inlined
def _neighbours(responses: np.ndarray, at: int, stride: int) -> Lanes:
    """How many of the 8 around respond too."""
    count = filled(255, np.uint8, RUN)  # -1, for the pixel itself
    for row in range(at - stride, at + stride + 1, stride):
        for place in range(row - 1, row + 2):
            count += minimum(load(responses, place, RUN), 1)
    return count


@inlined
def _respond(
    pixels: np.ndarray, at: int, stride: int, limit: Lanes, wanted: Lanes, mask: Any,
    responses: np.ndarray, directions: np.ndarray,
) -> None:  # fmt: skip
    """One run. `mask` is the similarity curve, whether the mask is small, and g."""
    curve, small, geometric = mask
    nucleus = nucleus_of(load(pixels, at, RUN), limit, curve)
    if bits((moments(pixels, at, stride, nucleus, small)[0] < geometric) & wanted):
        # The store keeps the compiler from holding all 37 similarities in registers above.
        store(directions, at, filled(0, np.uint8, RUN))
        sums = moments(pixels, at, stride, nucleus, small)
        response = cast(maximum(geometric - widened(sums[0]), 0) * RESPONSE_SCALE, np.uint8)
        store(responses, at, where(wanted, response, 0))
        store(directions, at, _direction(sums, small))


@lean_kernel
def susan_band(
    grey: np.ndarray,
    thresholds: np.ndarray,
    top: int,
    bottom: int,
    curve: Any,
    unseen: float,
    small: bool,
    geometric: int,
    suppress: bool,
    drop_specks: bool,
    as_flags: bool,
    pixels: np.ndarray,
    responses: np.ndarray,
    directions: np.ndarray,
    edges: np.ndarray,
) -> None:
    """Write rows `top` to `bottom` of `edges`. Row 0 of the padded bands is `top - HALO`.

    Differences up to `unseen` times the threshold cannot make a response.
    """
    height, width = grey.shape
    stride, rows, nothing = stride_of(width), bottom - top + 2 * HALO, filled(0, np.uint8, RUN)
    load_band(grey, top - HALO, rows, pixels)
    clear(responses, (HALO - 1) * stride, (rows - HALO + 1) * stride)
    extremes, mask = pixels[rows * stride :], (curve, small, geometric)
    y, stop = max(top - 1, 0), min(bottom + 1, height)
    while y < stop:
        row, count = y - top + HALO, min((y | (_GROUP - 1)) + 1, stop) - y
        if not is_closed(thresholds, y):
            find_extremes(pixels, row, count, stride, extremes)
            for left in range(0, width, SPAN):
                cell = y // CELL * thresholds.shape[1] + left // CELL
                cells = load(thresholds, cell, 8)
                lively = lively_bits(
                    extremes, stride, left, where(cells < 255, cells * unseen, 255)
                )
                for x in range(left, min(left + SPAN, width), RUN):
                    if (lively >> (x - left)) & ((1 << RUN) - 1):
                        limit = repeat(
                            minimum(load(thresholds, cell + (x - left) // CELL, 4), 255), CELL
                        )
                        wanted = (lane_numbers(nothing) < min(width - x, RUN)) & (limit < 255)
                        for at in range(row * stride + PAD + x, (row + count) * stride, stride):
                            _respond(pixels, at, stride, limit, wanted, mask, responses, directions)
        y += count

    for y in range(top, bottom):
        for x in range(0, width, RUN):
            at = (y - top + HALO) * stride + PAD + x
            found, responding = nothing, load(responses, at, RUN) != 0
            if bits(responding):
                found = where(responding, load(directions, at, RUN), 0)
                if suppress:
                    found = _suppressed(responses, at, stride, found)
                if drop_specks:
                    found = where(_neighbours(responses, at, stride) >= 2, found, 0)
            store_part(edges, y, x, minimum(found, 1) if as_flags else found, pixels)
