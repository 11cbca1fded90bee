"""A focus figure that keeps rising where nothing is sharp enough to light.

It is the energy of the three finer measures, less their noise, over the contrast between cells,
which blur barely touches. Exposure cancels. Cells count by their contrast, up to a point, so
that empty ones add no noise and one lamp does not outweigh the rest.
"""

import math

import numpy as np

from peaking.compute.bands import CELL
from peaking.compute.jit import inlined, lean_kernel
from peaking.compute.simd import filled, lane_numbers, load, maximum, minimum, total, where
from peaking.compute.space import own_space
from peaking.compute.vector import Lanes
from peaking.focus.job import BRIGHTNESS, COARSE, FINE, SLOPE
from peaking.focus.noise import TONES
from peaking.focus.pooling import LANES, noise_at, pool_across, pool_down
from peaking.geometry import Box

# The fine band leads near best focus; the coarse band and the slope lead far from it.
_COARSE_WEIGHT, _SLOPE_WEIGHT = 0.5, 0.003
_GAIN = 160  # puts a perfectly sharp step near 50
_NOISE_BIAS = 1.15  # noise is measured where it happens to be least
_NOISE_SLOPE = 10  # slope energy of noise, over its coarse energy
_DOUBTFUL = 0.6  # energy that tops the noise by less than this share of it is faded out
_CHANCE = 0.006  # detail that noise still passes for, as a share of it
_LEAST_CONTRAST, _NOISE_CONTRAST = 0.5, 10  # so that a blank or noisy wall scores about 0


def focus_score(
    cells: np.ndarray, scale: int, noise: np.ndarray, area: Box, region: Box | None
) -> float:
    """From 0 to 100. `area` is in cells, and `region` in pixels of the frame."""
    part = area
    if region:
        side = CELL * scale
        x, width = _span(region.x, region.width, side, area.x, area.width)
        y, height = _span(region.y, region.height, side, area.y, area.height)
        part = Box(x, y, width, height)
    ratio = _GAIN * _detail_over_contrast(
        cells, *area, *part, noise, own_space(CELL * cells.shape[2]).floats
    )
    return 100 * math.sqrt(ratio / (1 + ratio))


def _span(start: int, length: int, side: int, first: int, count: int) -> tuple[int, int]:
    """The cells that some pixels touch, of `count` from `first`: at least the nearest one."""
    low = min(max(start // side, first), first + count - 1)
    high = min(-(-(start + length) // side), first + count)
    return low, max(high - low, 1)


@inlined
def _contrast(cells: np.ndarray, y: int, x: int, area: Box) -> Lanes:
    """Squared differences in brightness between the cells on either side."""
    _, rows, stride = cells.shape
    at = (BRIGHTNESS * rows + y) * stride + x
    across = load(cells, at + 1, LANES) - load(cells, at - 1, LANES)
    place = lane_numbers(across) + x
    across = where((place > area.x) & (place < area.x + area.width - 1), across, 0)
    above, below = max(y - 1, area.y) - y, min(y + 1, area.y + area.height - 1) - y
    down = load(cells, at + below * stride, LANES) - load(cells, at + above * stride, LANES)
    return across * across + down * down


@inlined
def _within(values: Lanes, x: int, part: Box) -> Lanes:
    place = lane_numbers(values) + x
    return where((place >= part.x) & (place < part.x + part.width), values, 0)


@inlined
def _above(energy: Lanes, noise: Lanes) -> Lanes:
    excess = maximum(energy - noise, 0)
    return excess * minimum(excess / (noise * _DOUBTFUL + 1e-9), 1)


@lean_kernel
def _detail_over_contrast(
    cells: np.ndarray,
    left: int,
    top: int,
    width: int,
    height: int,
    part_left: int,
    part_top: int,
    part_width: int,
    part_height: int,
    noise: np.ndarray,
    columns: np.ndarray,
) -> float:
    area, part = Box(left, top, width, height), Box(part_left, part_top, part_width, part_height)
    stride, runs = cells.shape[2], range(part.x & -LANES, part.x + part.width, LANES)
    overall = details = contrasts = filled(0, np.float32, LANES)
    for y in range(part.y, part.y + part.height):
        for x in runs:
            overall += _within(_contrast(cells, y, x, area), x, part)
    half_weight = total(overall) / (2 * part.width * part.height) + 1e-3

    for y in range(part.y, part.y + part.height):
        pool_down(cells, y, area, columns)
        for x in runs:
            fine_noise = noise_at(noise, pool_across(columns, stride, x, BRIGHTNESS)) * _NOISE_BIAS
            coarse_noise = fine_noise * noise[TONES]
            detail = _above(pool_across(columns, stride, x, FINE), fine_noise)
            detail += _above(pool_across(columns, stride, x, COARSE), coarse_noise) * _COARSE_WEIGHT
            slope = pool_across(columns, stride, x, SLOPE)
            detail += _above(slope, coarse_noise * _NOISE_SLOPE) * _SLOPE_WEIGHT
            contrast = _contrast(cells, y, x, area)
            weight = (contrast + 1e-3) / (contrast + half_weight)
            contrast += fine_noise * _NOISE_CONTRAST + _LEAST_CONTRAST
            details += _within((detail - fine_noise * _CHANCE) * weight, x, part)
            contrasts += _within(contrast * weight, x, part)
    return max(total(details), 0) / total(contrasts)
