"""Sharp or soft, for each cell: the width of its edges, whatever their height.

Sharpness is the fine energy, less noise, over the coarse energy, as a multiple of the limit.
Both are pooled over 3 by 3 cells.
"""

import numpy as np

from peaking.compute.bands import CELL
from peaking.compute.jit import step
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
from peaking.compute.space import Space
from peaking.focus.job import (
    BRIGHTNESS,
    CHANGE,
    COARSE,
    FINE,
    FINEST,
    FLOOR,
    FRESH,
    ORDER,
    SHARP,
    SLOPE,
    Job,
    area_of,
    rows_of,
)
from peaking.focus.noise import WHITE_FINE
from peaking.focus.pooling import LANES, noise_at, pool_across, pool_down
from peaking.focus.sensitivity import STEP_WEIGHT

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


@step
def measure_floor(job: Job, _: int, space: Space) -> None:
    work, total, count = job.work, 0.0, 0
    area = area_of(work)
    for y in range(area.y, area.y + area.height, 1 + area.height // 48):
        for x in range(area.x, area.x + area.width, 1 + area.width // 48):
            total, count = total + work.cells[COARSE, np.uint64(y), np.uint64(x)], count + 1
    floor = min(_LEAST_FLOOR + _FLOOR_SHARE * total / count, _MOST_FLOOR)
    work.facts[FLOOR] = floor * work.standard.faintness**2


@step
def order_bands(job: Job, _: int, space: Space) -> None:
    """The busiest first, so that the threads finish together."""
    bands = job.work.bands
    for band in range(len(bands)):
        place, load = band, bands[band, FRESH] * (bands[band, SHARP] + 1)
        while place:
            before = bands[place - 1, ORDER]
            if bands[before, FRESH] * (bands[before, SHARP] + 1) >= load:
                break
            bands[place, ORDER], place = before, place - 1
        bands[place, ORDER] = band


@step
def judge_band(job: Job, band: int, space: Space) -> None:
    work = job.work
    if not work.bands[band, FRESH]:
        return
    cells, noise, columns, floor = work.cells, work.noise, space.floats, work.facts[FLOOR]
    thresholds, starts, votes, codes = work.thresholds, work.starts, work.votes, work.codes
    _, limit, finest_limit, faintness, second_grade, third_grade = work.standard
    least_sharpness, noise_sigmas = work.needs
    left, top, width, height = area = area_of(work)
    (first, stop), stride, sharp_cells = rows_of(work, band), cells.shape[2], 0
    for y in range(first // CELL, (stop + CELL - 1) // CELL):
        pool_down(cells, y, area, columns)
        right = left + width if top <= y < top + height else 0
        for x in range(0, stride, LANES):
            fine = pool_across(columns, stride, x, FINE)
            coarse = pool_across(columns, stride, x, COARSE)
            slope = pool_across(columns, stride, x, SLOPE)
            fine_noise = noise_at(noise, pool_across(columns, stride, x, BRIGHTNESS))

            plain = maximum(minimum(slope * (1 / _STEP_SLOPE), coarse - _STRONG_STEP * floor), 0)
            needed = (coarse - plain * (1 - STEP_WEIGHT) + floor) * limit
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
            sharp_cells += set_bits(bits(sharpness > 1))
            store(votes, at, minimum(sharpness - 1, _BEST_VOTE))
            still = pool_across(columns, stride, x, CHANGE) < variance * (2 * _MOVED) + 1
            code = cast(sharpness > CLEARLY_SOFT, np.uint8) + cast(still, np.uint8) * STILL
            code += cast(sharpness > second_grade, np.uint8) + cast(is_open, np.uint8) * OPEN
            store(codes, at, code + cast(sharpness > third_grade, np.uint8))
    work.bands[band, SHARP] = sharp_cells
