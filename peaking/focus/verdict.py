"""Sharp or soft, for each cell: the width of its edges, whatever their height.

Sharpness is the fine energy, less noise, over the coarse energy, as a multiple of the limit.
Both are pooled over 3 by 3 cells.
"""

from typing import NamedTuple

import numpy as np

from peaking.compute.jit import inlined, lean_kernel
from peaking.compute.simd import (
    bits,
    cast,
    filled,
    lane_numbers,
    maximum,
    minimum,
    root,
    set_bits,
    store,
    where,
)
from peaking.focus.evidence import BRIGHTNESS, CHANGE, COARSE, FINE, FINEST, SLOPE, Evidence
from peaking.focus.noise import WHITE_FINE
from peaking.focus.pooling import LANES, noise_at, pool_across, pool_down, pooling_space
from peaking.focus.sensitivity import Standard
from peaking.geometry import Box

# A cell's code: its grade from 1 to 3 (0 is clearly soft), and two flags.
GRADE, STILL, OPEN = 3, 4, 8
CLEARLY_SOFT = 0.6  # below this sharpness, a cell keeps no light from earlier frames

_ABOVE_NOISE = 0.73  # the fine energy must top the noise by this share of it
_FINEST_NOISE = 18  # over the fine energy of noise: 21 if it is white, less from most cameras
_NO_STEP = 1.1  # lines and texture have this much more of it at the same blur
# Coarse energy that is always added, so that rounding and faint ripples stay dark. It grows
# with the frame's mean coarse energy, and so follows its exposure.
_LEAST_FLOOR, _FLOOR_SHARE, _MOST_FLOOR = 0.1, 0.05, 0.4
_STEP_SLOPE = 20  # slope energy over coarse energy: about 32 for steps, 14 for lines
_STRONG_STEP = 2.5  # floors; fainter steps get no allowance, for compression makes those too
_BEST_VOTE = 0.2  # so that one very sharp cell cannot carry a soft chain
_EDGE_SHARE = 3.0  # a detector's threshold over the root of the fine energy,
_LEAST_EDGE, _MOST_EDGE = 5.0, 24.0  # between these grey levels
_START = 1.3  # thresholds lie near the noise, so a chain must start from a clearer edge
_MOVED = 1.9  # a cell has changed when it differs by this multiple of what noise explains


class DetectorNeeds(NamedTuple):
    """What a detector needs to draw the edges of sharp cells, and not the noise between them."""

    least_sharpness: float  # of the cells that it looks at
    noise_sigmas: float  # its threshold is at least this many sigmas of noise


class Verdict(NamedTuple):
    """Maps of cells, with the spare columns of the evidence."""

    thresholds: np.ndarray  # float32 grey levels; 255 where a detector need not look
    starts: np.ndarray  # the same, for starting a chain
    votes: np.ndarray  # float32: above 0 for sharp, below for soft
    codes: np.ndarray  # uint8
    sharp_cells: np.ndarray  # how many in each row


def judge(
    evidence: Evidence, area: Box, noise: np.ndarray, standard: Standard, needs: DetectorNeeds
) -> Verdict:
    shape = evidence.cells.shape[1:]
    figures = np.empty((3, *shape), np.float32)
    codes, sharp_cells = np.empty(shape, np.uint8), np.empty(shape[0], np.int64)
    verdict = Verdict(figures[0], figures[1], figures[2], codes, sharp_cells)
    columns = pooling_space(evidence.cells)
    _judge(evidence.cells, *area, noise, *standard[1:], *needs, columns, *verdict)
    return verdict


@inlined
def _floor(cells: np.ndarray, area: Box) -> float:
    total, count = 0.0, 0
    for y in range(area.y, area.y + area.height, 1 + area.height // 48):
        for x in range(area.x, area.x + area.width, 1 + area.width // 48):
            total, count = total + cells[COARSE, y, x], count + 1
    return min(_LEAST_FLOOR + _FLOOR_SHARE * total / count, _MOST_FLOOR)


@lean_kernel
def _judge(
    cells: np.ndarray,
    left: int,
    top: int,
    width: int,
    height: int,
    noise: np.ndarray,
    limit: float,
    step_weight: float,
    finest_limit: float,
    faintness: float,
    second_grade: float,
    third_grade: float,
    least_sharpness: float,
    noise_sigmas: float,
    columns: np.ndarray,
    thresholds: np.ndarray,
    starts: np.ndarray,
    votes: np.ndarray,
    codes: np.ndarray,
    sharp_cells: np.ndarray,
) -> None:
    _, rows, stride = cells.shape
    area = Box(left, top, width, height)
    floor = _floor(cells, area) * faintness**2
    for y in range(rows):
        pool_down(cells, y, area, columns)
        sharp_cells[y] = 0
        right = left + width if top <= y < top + height else 0
        for x in range(0, stride, LANES):
            fine = pool_across(columns, stride, x, FINE)
            coarse = pool_across(columns, stride, x, COARSE)
            slope = pool_across(columns, stride, x, SLOPE)
            fine_noise = noise_at(noise, pool_across(columns, stride, x, BRIGHTNESS))

            step = maximum(minimum(slope * (1 / _STEP_SLOPE), coarse - _STRONG_STEP * floor), 0)
            needed = (coarse - step * (1 - step_weight) + floor) * limit
            sharpness = (fine - fine_noise) / maximum(needed, fine_noise * _ABOVE_NOISE)
            if finest_limit:
                finest = (
                    pool_across(columns, stride, x, FINEST) - fine_noise * _FINEST_NOISE - 2 * floor
                )
                shape = where(slope > coarse * _STEP_SLOPE, filled(1, np.float32, LANES), _NO_STEP)
                needed = maximum(fine - fine_noise, floor) * shape * finest_limit
                sharpness = where(
                    finest > needed, sharpness, minimum(sharpness, CLEARLY_SOFT + 0.1)
                )
            place = lane_numbers(fine) + x
            sharpness = where((place >= left) & (place < right), sharpness, 0)

            variance = fine_noise * (1 / WHITE_FINE)
            edge = minimum(maximum(root(fine) * _EDGE_SHARE, _LEAST_EDGE * faintness), _MOST_EDGE)
            edge = maximum(edge, root(variance) * noise_sigmas)
            is_open, at = sharpness > least_sharpness, y * stride + x
            store(thresholds, at, where(is_open, edge, 255))
            store(starts, at, where(sharpness > 1, edge * _START, 255))
            sharp_cells[y] += set_bits(bits(sharpness > 1))
            store(votes, at, minimum(sharpness - 1, _BEST_VOTE))
            still = pool_across(columns, stride, x, CHANGE) < variance * (2 * _MOVED) + 1
            code = cast(sharpness > CLEARLY_SOFT, np.uint8) + cast(still, np.uint8) * STILL
            code += cast(sharpness > second_grade, np.uint8) + cast(is_open, np.uint8) * OPEN
            store(codes, at, code + cast(sharpness > third_grade, np.uint8))
