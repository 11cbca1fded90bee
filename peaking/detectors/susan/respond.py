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
    copy_row,
    load_band,
    stride_of,
)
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
from peaking.detectors.susan.area import RUN, moments, nucleus_of, widened
from peaking.jit import inlined, lean_kernel

HALO = 4  # the mask's reach, and one row for suppression
RESPONSE_SCALE = 7  # responses are kept in bytes, in sevenths


@inlined
def _direction(sums: Lanes, small: bool) -> Lanes:
    n, u, uu = widened(sums[0]), widened(sums[1]), widened(sums[2])
    v, vv, uv = widened(sums[3]), widened(sums[4]), widened(sums[5])
    # Between pixels: the centroid is 0.9 pixels away (0.43 in the small mask).
    between = (n > (3 if small else 7)) & ((u * u + v * v) * 16 >= n * n * (3 if small else 13))
    # Both cases as a doubled angle, which rounds to four directions by two comparisons: the
    # long axis of the area, or the normal of the centroid.
    cosine = where(between, v * v - u * u, uu - vv)
    sine = where(between, 0 - u * v, uv) * 2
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


@lean_kernel
def susan_band(
    grey: np.ndarray,
    thresholds: np.ndarray,
    top: int,
    bottom: int,
    curve: Any,
    small: bool,
    geometric: int,
    suppress: bool,
    pixels: np.ndarray,
    responses: np.ndarray,
    directions: np.ndarray,
    edges: np.ndarray,
) -> None:
    """Write rows `top` to `bottom` of `edges`. Row 0 of the padded bands is `top - HALO`."""
    height, width = grey.shape
    stride, nothing = stride_of(width), filled(0, np.uint8, RUN)
    load_band(grey, top - HALO, bottom - top + 2 * HALO, pixels)
    for y in range(top - 1, bottom + 1):
        start = (y - top + HALO) * stride + PAD
        store(responses, start - RUN, nothing)
        for x in range(0, width + RUN, RUN):
            at = start + x
            store(responses, at, nothing)
            if not 0 <= y < height or x >= width:
                continue
            cells = load(thresholds, y // CELL * thresholds.shape[1] + x // CELL, 4)
            if not bits(cells < 255):
                continue
            limit = repeat(minimum(cells, 255), CELL)
            nucleus = nucleus_of(load(pixels, at, RUN), limit, curve)
            if not bits(moments(pixels, at, stride, nucleus, small)[0] < geometric):
                continue
            # The store keeps the compiler from holding all 37 similarities in registers above.
            store(directions, at, nothing)
            sums = moments(pixels, at, stride, nucleus, small)
            response = cast(maximum(geometric - widened(sums[0]), 0) * RESPONSE_SCALE, np.uint8)
            inside = (lane_numbers(nothing) < min(width - x, RUN)) & (limit < 255)
            store(responses, at, where(inside, response, 0))
            store(directions, at, _direction(sums, small))

    for y in range(top, bottom):
        for x in range(0, width, RUN):
            at = (y - top + HALO) * stride + PAD + x
            found, responding = nothing, load(responses, at, RUN) != 0
            if bits(responding):
                found = where(responding, load(directions, at, RUN), 0)
                if suppress:
                    found = _suppressed(responses, at, stride, found)
            store(pixels, x, found)
        copy_row(pixels, 0, edges, y * width, width)
