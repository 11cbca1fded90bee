"""The noise of one frame, from its flattest patches of 3 by 3 cells."""

from typing import Any

import numpy as np

from peaking.compute.bands import CELL, PAD, stride_of
from peaking.compute.jit import inlined, step
from peaking.compute.simd import bits, filled, lane_numbers, load, total, where
from peaking.compute.space import Space
from peaking.focus.job import BLOCKINESS, BRIGHTNESS, COARSE, FINE, HALO, Job, Work, area_of
from peaking.frames import Plane

TONES = 8  # noise depends on brightness, so each eighth of the range has its own figure
WHITE_FINE = 0.0191  # fine energy of white noise of sigma 1
WHITE_COARSE = 0.0035

_MOST_PATCHES = 1000
_BINS = 96  # of energy, four to each doubling
_FLATTEST, _FLATTEST_OF_TONE = 0.2, 0.3  # shares of the patches that are taken for noise
_LEAST_PATCHES = 6  # of one tone
_NOISE_LIKE = 1.2  # fine over coarse energy; white noise has 5.5
_DETAIL_RATIO = 0.25  # the same for the soft detail that lies under a tone's noise
_TONE_MARGIN = 1.3  # smaller differences between tones are chance
_TONE_SPREAD = 8  # how many times noisier than the flattest patches one tone can be
_MOST_SIGMA = 25  # grey levels; anything stronger is detail
_MOST_BLOTCHY = 1.5  # fine energy of noise that is not clearly finer than the coarse band
_TWO_TONES = 1.6  # kurtosis less squared skew: 1 for two levels, 1.8 for a ramp, 3 for noise
_CHART_PATCHES = 24  # how many of the flattest patches are tested for that,
_FAINT = 0.4  # unless their fine energy is below this
_BLOCK_STEP = 24  # higher steps on the JPEG grid are taken for detail
_BLOCK_ENERGY = 0.012  # fine energy for each unit of mean square step on that grid


@inlined
def _patch(cells: np.ndarray, y: int, x: int, rows: int, columns: int) -> tuple[float, float, int]:
    """Mean fine and coarse energy, and the tone; -1 where any of it is clipped."""
    fine = coarse = brightness = filled(0, np.float32, 4)
    wanted, clipped = lane_numbers(fine) < columns, 0
    plane = cells.shape[1] * cells.shape[2]
    for row in range(y, y + rows):
        at = row * cells.shape[2] + x
        level, energy = load(cells, BRIGHTNESS * plane + at, 4), load(cells, FINE * plane + at, 4)
        # Video clips at 16 and 235, which only its perfect flatness gives away.
        cut_off = (energy < 1e-3) & ((level < 20) | (level > 230))
        clipped |= bits(((level < 3) | (level > 252) | cut_off) & wanted)
        fine += where(wanted, energy, 0)
        coarse += where(wanted, load(cells, COARSE * plane + at, 4), 0)
        brightness += where(wanted, level, 0)
    share = 1 / (rows * columns)
    tone = -1 if clipped else int(total(brightness) * share) * TONES // 256
    return total(fine) * share, total(coarse) * share, tone


@inlined
def _bin(energy: float) -> int:
    """From 2**-12 upward, read from the exponent and the top of the mantissa."""
    quarter_octaves = int(np.float32(energy).view(np.int32)) >> 21
    return min(max(quarter_octaves - 4 * (127 - 12), 0), _BINS - 1)


@inlined
def _flattest(tally: np.ndarray, row: int, share: float) -> tuple[float, float, float, int]:
    """Of one row of the tally: patches in all; the flattest's mean energies and last bin."""
    start, patches = row * _BINS * 3, 0.0
    for index in range(_BINS):
        patches += tally[start + 3 * index]
    count = fine = coarse = 0.0
    for index in range(_BINS):
        count += tally[start + 3 * index]
        fine += tally[start + 3 * index + 1]
        coarse += tally[start + 3 * index + 2]
        if count > share * patches:
            return patches, fine / count, coarse / count, index
    return 0.0, 0.0, 0.0, 0


@inlined
def _has_two_tones(work: Work, top: int, left: int) -> bool:
    """Whether a patch holds at most two levels, as print and charts do and noise does not."""
    count = s1 = s2 = s3 = s4 = 0
    for y in range(top, min(top + 24, work.height)):
        strip = work.strips[y // work.band_height]
        start = (y % work.band_height + HALO) * stride_of(work.width) + PAD
        for x in range(left + y % 5, min(left + 24, work.width), 5):
            level: Any = np.int64(strip[start + x]) - 128
            square = level * level
            count, s1, s2 = count + 1, s1 + level, s2 + square
            s3, s4 = s3 + square * level, s4 + square * square
    mean, m2, m3, m4 = s1 / count, s2 / count, s3 / count, s4 / count
    variance = m2 - mean * mean
    third = m3 - mean * (3 * m2 - 2 * mean * mean)
    fourth = m4 - mean * (4 * m3 - mean * (6 * m2 - 3 * mean * mean))
    return fourth * variance - third * third <= _TWO_TONES * variance * variance * variance


@inlined
def _step_energy(frame: Plane, y: int, x: int) -> float:
    """The square of the step just left of x, less the slope around it. Of colours, in green."""
    row, pixel = frame.pixels[y], frame.channels
    at = x * pixel + pixel // 2
    near = np.int64(row[np.uint64(at)]) - row[np.uint64(at - pixel)]
    far = np.int64(row[np.uint64(at + pixel)]) - row[np.uint64(at - 2 * pixel)]
    jump = 1.5 * near - 0.5 * far
    return jump * jump if max(abs(jump), abs(far)) <= _BLOCK_STEP else 0.0


@inlined
def _blockiness(frame: Plane) -> float:
    """How much larger steps are on the 8-pixel grid of JPEG than between its lines."""
    height, width = len(frame.pixels), frame.width
    excess, count = 0.0, 0
    for y in range(height // 40, height, height // 20 | 1):
        for x in range(8, width - 6, 8 * (width // 640 | 1)):
            excess += _step_energy(frame, y, x) - _step_energy(frame, y, x + 4)
            count += 1
    return excess / max(count, 100) * ((255 / 219) ** 2 if frame.video_range else 1)


@step
def measure_blockiness(job: Job, band: int, space: Space) -> None:
    """With the first band, since it needs no cells and would otherwise keep all threads waiting."""
    if band == 0:
        job.work.facts[BLOCKINESS] = _blockiness(job.frame)


@step
def measure_noise(job: Job, _: int, space: Space) -> None:
    """Fill in, for each tone, the fine energy that noise and compression put in a cell.

    One more figure follows: the coarse energy of that noise, as a share of the fine.
    """
    work, tally = job.work, space.floats
    cells, noise, scale = work.cells, work.noise, work.standard.scale
    faintness = work.standard.faintness  # shrinking more than usual whitens the noise
    left, top, width, height = area_of(work)
    rows, columns = min(3, height), min(3, width)
    gap = max(3, int(np.sqrt(width * height / _MOST_PATCHES)))
    for index in range((TONES + 1) * _BINS * 3):
        tally[index] = 0
    for y in range(top, top + height - rows + 1, gap):
        for x in range(left, left + width - columns + 1, gap):
            fine, coarse, tone = _patch(cells, y, x, rows, columns)
            for row in (tone, np.int64(TONES)):
                at = (row * _BINS + _bin(fine + coarse)) * 3
                if tone >= 0:
                    tally[at] += 1
                    tally[at + 1] += fine
                    tally[at + 2] += coarse
    _, least, least_coarse, last_bin = _flattest(tally, TONES, _FLATTEST)

    # In a frame that is detail all over, even the flattest patches are not noise.
    blotchy = _MOST_BLOTCHY * faintness**2
    most = WHITE_FINE * (_MOST_SIGMA / scale) ** 2 if least > 2 * least_coarse else blotchy
    verdicts = looked_at = 0
    for y in range(top, top + height - rows + 1 if least > _FAINT else top, gap):
        for x in range(left, left + width - columns + 1, gap):
            if looked_at < _CHART_PATCHES:
                fine, coarse, tone = _patch(cells, y, x, rows, columns)
                if tone >= 0 and _bin(fine + coarse) <= last_bin:
                    looked_at += 1
                    verdicts += _has_two_tones(work, y * CELL, x * CELL)
    floor = _BLOCK_ENERGY * work.facts[BLOCKINESS] * faintness**2
    if 2 * verdicts > looked_at:
        # Large squares leave a few patches with no edge; small ones leave no room for noise.
        emptiest = _flattest(tally, np.int64(TONES), _FLATTEST / 10)[1]
        most, floor = min(least / 16, emptiest, blotchy), 0.0

    # A tone counts for itself where its flattest patches look like noise.
    for tone in range(TONES):
        patches, fine, coarse, _ = _flattest(tally, tone, _FLATTEST_OF_TONE)
        is_noise = patches >= _LEAST_PATCHES and fine > _NOISE_LIKE * coarse
        detail = _DETAIL_RATIO * (coarse - fine * WHITE_COARSE / WHITE_FINE)
        tally[tone] = fine - detail if is_noise else -1
    for tone in range(TONES):
        own = -1.0
        for distance in range(TONES):
            if own < 0:
                own = max(tally[max(tone - distance, 0)], tally[min(tone + distance, TONES - 1)])
        own = min(own if own > _TONE_MARGIN * least else least, _TONE_SPREAD * least, most)
        noise[tone] = max(own, floor)
    noise[TONES] = min(least_coarse / max(least, floor, 1e-6), 1)
