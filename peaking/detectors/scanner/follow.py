"""Scanning sparse rows, and following each edge that they touch along its ridge."""

from typing import Any, NamedTuple

import numpy as np

from peaking.compute.bands import CELL, PAD, clear, load_band, stride_of
from peaking.compute.jit import inlined, lean_kernel
from peaking.compute.memory import copy_bytes
from peaking.compute.simd import (
    bits,
    filled,
    lane_numbers,
    load,
    lowest_bit,
    store,
    where,
)
from peaking.detectors.flat import SPAN, find_extremes, is_closed, lively_bits
from peaking.detectors.scanner.probe import (
    BORDER,
    EDGE,
    RUN,
    TILE_ROWS,
    UNPROBED,
    VISITED,
    limits_at,
    probe_run,
    probe_tile,
)

LONGEST_WALK = 4096
_STRETCH = 32  # pixels of a chain that are judged together


class Walk(NamedTuple):
    """All that following needs of one band. Row 0 of `pixels` and `states` is row `origin`."""

    pixels: np.ndarray
    states: np.ndarray
    thresholds: np.ndarray
    stride: int
    per_stride: int  # 2**48 over the stride: a multiplication is quicker than a division
    origin: int
    first: int  # first and last row that is probed
    last: int
    width: int
    height: int
    small: bool
    kept: np.ndarray  # the result, laid out like `states`
    as_flags: bool  # whether it holds 1 for every edge, in place of its direction


@inlined
def halo_of(min_length: int) -> int:
    """Rows on each side of a band: to learn whether a chain is long enough, and for the masks."""
    return min_length + 2 * TILE_ROWS - 1 & -TILE_ROWS


@inlined
def _place(walk: Walk, at: int) -> tuple[int, int]:
    row = (at * walk.per_stride) >> 48
    return row, at - row * walk.stride - PAD


@inlined
def _probe_around(walk: Walk, at: int) -> None:
    """Probe the tile that holds `at`: the next steps of a chain will mostly fall in it."""
    row, x = _place(walk, at)
    row, x = row & -TILE_ROWS, x & -RUN
    y, corner = walk.origin + row, row * walk.stride + PAD + x
    limits = limits_at(walk.thresholds, y, x, walk.width)
    probe_tile(walk.pixels, walk.states, corner, walk.stride, limits, walk.small)
    if y <= walk.first or y + TILE_ROWS > walk.last:
        for step in range(TILE_ROWS):
            kept = ~0 if BORDER <= y + step < walk.height - BORDER else ~EDGE
            kept = kept if walk.first <= y + step <= walk.last else 0
            at = corner + step * walk.stride
            store(walk.states, at, load(walk.states, at, RUN) & kept)


@inlined
def _best_of(walk: Walk, left: int, middle: int, right: int) -> tuple[Any, int]:
    """The highest of three states and its place; the middle wins ties, visited wins all."""
    while True:
        a = np.int64(walk.states[np.uint64(left)])
        b = np.int64(walk.states[np.uint64(middle)])
        c = np.int64(walk.states[np.uint64(right)])
        side, place = (a, left) if a >= c else (c, right)
        best, place = (side, place) if side > b | 7 else (b, middle)
        if not UNPROBED <= best < VISITED:
            return best, place
        _probe_around(walk, place)


@inlined
def _ends(state: int) -> bool:
    return state & (VISITED | EDGE) != EDGE


@inlined
def _climb(walk: Walk, at: int, state: int, steps: np.ndarray) -> tuple[int, int]:
    """From a pixel on the flank of an edge, up to its ridge: (state, place)."""
    across = steps[(state & 3) + 3]
    for _ in range(BORDER + 1):
        state, place = _best_of(walk, at - across, at, at + across)
        if place == at or _ends(state):
            break
        at = place
    return state, at


@inlined
def _follow(
    walk: Walk, at: int, heading: int, steps: np.ndarray, chain: np.ndarray, way: int
) -> int:
    """Walk until the edge ends or meets a visited pixel, writing `chain` from its middle."""
    end = LONGEST_WALK
    for _ in range(LONGEST_WALK):
        turn = np.uint64(heading)
        left, middle = at + steps[turn], at + steps[turn + np.uint64(1)]
        state, at = _best_of(walk, left, middle, at + steps[turn + np.uint64(2)])
        if _ends(state):
            break
        walk.states[np.uint64(at)] = state | VISITED
        end += way
        chain[np.uint64(end)] = at
        # Of the two ways along the new pixel's direction, the one nearer to the old heading.
        heading = heading + ((state - heading + 2) & 3) - 2 & 7
    return end


@inlined
def _keep(walk: Walk, chain: np.ndarray, start: int, stop: int) -> None:
    """Mark a stretch as edge, less the corners of stair steps, which would thicken it."""
    before: Any = -2 * walk.stride
    for index in range(start, stop):
        at = np.int64(chain[np.uint64(index)])
        gap = abs(abs(chain[np.uint64(index + 1)] - before) - walk.stride)
        corner = (gap == 1) & (index + 1 < stop)
        code = 1 if walk.as_flags else (walk.states[np.uint64(at)] & 3) + 1
        walk.kept[np.uint64(at)] = 0 if corner else code
        before = before if corner else at


@inlined
def _keep_sharp(walk: Walk, chain: np.ndarray, start: int, stop: int, votes: np.ndarray) -> None:
    """Keep each stretch of a chain whose cells, taken together, vote for it."""
    while start < stop:
        end = stop if stop - start < 3 * _STRETCH // 2 else start + _STRETCH
        total = np.float32(0)
        for index in range(start + 1, end, 4) if votes.size else range(0):
            row, x = _place(walk, chain[index])
            total += votes[np.uint64((walk.origin + row) // CELL), np.uint64(x // CELL)]
        if total >= 0:
            _keep(walk, chain, start, end)
        start = end


@inlined
def _scan_row(walk: Walk, y: int, starts: np.ndarray, row: np.ndarray, spare: np.ndarray) -> None:
    """Probe a scan row into `row`, skipping runs that are too flat to hold an edge."""
    start, stride = (y - walk.origin) * walk.stride + PAD, walk.stride
    find_extremes(walk.pixels, y - walk.origin, np.int64(1), stride, spare)
    for x in range(0, stride, 32):
        store(row, x, filled(0, np.uint16, 32))
    for left in range(0, walk.width, SPAN):
        cells = load(starts, y // CELL * starts.shape[1] + left // CELL, 8)
        lively = lively_bits(spare, stride, left, cells)
        while lively:
            lane = lowest_bit(lively) & -RUN
            lively &= ~(((1 << RUN) - 1) << lane)
            limits = limits_at(starts, y, left + lane, walk.width)
            found = probe_run(walk.pixels, start + left + lane, stride, limits, walk.small)
            store(row, PAD + left + lane, where(found & EDGE != 0, found, 0))


@inlined
def _seeds(walk: Walk, row: np.ndarray, x: int, at: int) -> int:
    """Bits for the pixels, of 32 on a scan row, that may lead to an edge not yet followed."""
    here = load(row, PAD + x, 32)
    crest = (here > load(row, PAD + x - 1, 32)) & (here >= load(row, PAD + x + 1, 32))
    # An edge along the row has no crest in it, and may lie between two scan rows.
    along = ((here & 3) == 0) & (here != 0)
    wanted = crest | along & ((lane_numbers(here) & 3) == 0)
    if not bits(wanted):
        return 0
    states, stride = walk.states, walk.stride
    near = load(states, at - 1, 32) | load(states, at, 32) | load(states, at + 1, 32)
    near |= load(states, at - stride, 32) | load(states, at + stride, 32)
    far = load(states, at - 2 * stride, 32) | load(states, at + 2 * stride, 32)
    return bits(wanted & ((near | where(along, far, 0)) < VISITED))


@inlined
def _forget(walk: Walk, rows: int) -> None:
    """Mark the band unprobed, and all around it as no edge."""
    for row in range(rows):
        y = walk.origin + row & -TILE_ROWS
        inside = y + TILE_ROWS > walk.first and y <= walk.last
        start = row * walk.stride + PAD
        for at in range(start - PAD, start - PAD + walk.stride, 32):
            store(walk.states, at, filled(UNPROBED if inside else 0, np.uint16, 32))
        store(walk.states, start - RUN, filled(0, np.uint16, RUN))
        store(walk.states, start + (walk.width + RUN - 1 & -RUN), filled(0, np.uint16, RUN))


@lean_kernel
def scan_band(
    grey: np.ndarray,
    thresholds: np.ndarray,
    starts: np.ndarray,
    votes: np.ndarray,
    top: int,
    bottom: int,
    spacing: int,
    min_length: int,
    small: bool,
    as_flags: bool,
    pixels: np.ndarray,
    states: np.ndarray,
    kept: np.ndarray,
    chain: np.ndarray,
    edges: np.ndarray,
) -> None:
    """Write rows `top` to `bottom` of `edges`. `top` is a multiple of `TILE_ROWS`."""
    height, width = grey.shape
    stride, halo = stride_of(width), halo_of(min_length)
    origin, rows = top - halo, (bottom - top + TILE_ROWS - 1 & -TILE_ROWS) + 2 * halo
    first, last = max(top - min_length, BORDER - 1), min(bottom + min_length - 1, height - BORDER)
    clear(kept, halo * stride, (halo + bottom - top) * stride)
    walk = Walk(
        pixels,
        states,
        thresholds,
        stride,
        (1 << 48) // stride + 1,
        origin,
        first,
        last,
        width,
        height,
        small,
        kept,
        as_flags,
    )
    load_band(grey, origin, rows, pixels)
    _forget(walk, rows)
    row = states[rows * stride :]
    # Steps clockwise from up-right; heading h goes by steps[h + 1], between its neighbours.
    steps = chain[2 * LONGEST_WALK + 2 :]
    steps[0], steps[1], steps[2], steps[3] = 1 - stride, 1, 1 + stride, stride
    for turn in range(4, 10):
        steps[turn] = -steps[turn - 4]

    for y in range(BORDER, min(last + 1, height - BORDER), spacing):
        if y < first or is_closed(starts, y):
            continue
        _scan_row(walk, y, starts, row, pixels[rows * stride :])
        for x in range(0, width, 32):
            at = (y - origin) * stride + PAD + x
            seeds = _seeds(walk, row, x, at)
            while seeds:
                lane = lowest_bit(seeds)
                seeds &= seeds - 1
                state, ridge = _climb(walk, at + lane, row[PAD + x + lane], steps)
                if _ends(state):
                    continue
                states[ridge] = state | VISITED
                chain[LONGEST_WALK] = ridge
                stop = _follow(walk, ridge, state & 3, steps, chain, 1) + 1
                start = _follow(walk, ridge, (state & 3) + 4, steps, chain, -1)
                if stop - start >= min_length:
                    _keep_sharp(walk, chain, start, stop, votes)
                if seeds:
                    seeds &= _seeds(walk, row, x, at)

    for y in range(top, bottom):
        copy_bytes(kept, (y - origin) * stride + PAD, edges, y * width, width)
