"""The drawing kernels. They touch only the runs of a canvas that hold a mark."""

import numpy as np

from peaking.compute.bands import clear, load_part
from peaking.compute.jit import inlined, lean_kernel
from peaking.compute.simd import (
    bits,
    cast,
    lane_numbers,
    load,
    lowest_bit,
    repeat,
    store,
    tripled,
    where,
)
from peaking.compute.vector import Lanes

OPAQUE = 256


@inlined
def _widen_row(marks: np.ndarray, y: int, scale: int, row: np.ndarray, spare: np.ndarray) -> bool:
    """Fill `row` with each mark `scale` times over, and say whether there was any."""
    width, any_lit = marks.shape[1], False
    for x in range(0, width, 32):
        run = load_part(marks, y, x, spare)
        run = where(lane_numbers(run) < min(width - x, 32), run, 0)
        lit = bits(run != 0)
        any_lit |= lit != 0
        if scale == 1:
            store(row, x, run)
        elif scale == 2:
            store(row, 2 * x, repeat(run, 2))
        elif scale == 4:
            store(row, 4 * x, repeat(run, 4))
        else:
            clear(row, x * scale, (x + 32) * scale)
            while lit:
                column = x + lowest_bit(lit)
                lit &= lit - 1
                for at in range(column * scale, (column + 1) * scale):
                    row[at] = marks[y, column]
    return any_lit


@inlined
def _blend(
    canvas: np.ndarray, at: int, grades: Lanes, colours: np.ndarray, part: int, alpha: int
) -> None:
    """Paint 32 bytes, the given third of a run of pixels."""
    colour = where(grades == 1, load(colours, 32 * part, 32), load(colours, 96 + 32 * part, 32))
    colour = where(grades == 3, load(colours, 192 + 32 * part, 32), colour)
    under = load(canvas, at + 32 * part, 32)
    if alpha < OPAQUE:
        mix = cast(colour, np.uint16) * alpha + cast(under, np.uint16) * (OPAQUE - alpha)
        colour = cast((mix + OPAQUE // 2) >> 8, np.uint8)
    store(canvas, at + 32 * part, where(grades != 0, colour, under))


@lean_kernel
def paint_band(
    marks: np.ndarray,
    scale: int,
    top: int,
    bottom: int,
    colours: np.ndarray,
    alpha: int,
    row: np.ndarray,
    canvas: np.ndarray,
) -> None:
    """Paint rows of `marks` as squares of `scale` pixels. `colours` is [grade - 1, 32, BGR]."""
    width, spare = marks.shape[1] * scale, row[len(row) - 32 :]
    for y in range(top, bottom):
        if not _widen_row(marks, y, scale, row, spare):
            continue
        lines = range(y * scale, (y + 1) * scale)
        for x in range(0, width & -32, 32):
            run = load(row, x, 32)
            if bits(run != 0):
                for line in lines:
                    at = 3 * (line * canvas.shape[1] + x)
                    _blend(canvas, at, tripled(run, 0), colours, np.int64(0), alpha)
                    _blend(canvas, at, tripled(run, 1), colours, np.int64(1), alpha)
                    _blend(canvas, at, tripled(run, 2), colours, np.int64(2), alpha)
        for x in range(width & -32, width):
            if row[x]:
                for line in lines:
                    for channel in range(3):
                        mix = colours[row[x] - 1, 0, channel] * alpha + OPAQUE // 2
                        mix += canvas[line, x, channel] * (OPAQUE - alpha)
                        canvas[line, x, channel] = mix >> 8


@inlined
def _dab(layer: np.ndarray, x: float, y: float, pen: int, grade: int) -> None:
    left, top = int(np.floor(x - pen / 2 + 0.5)), int(np.floor(y - pen / 2 + 0.5))
    for row in range(max(top, 0), min(top + pen, layer.shape[0])):
        for column in range(max(left, 0), min(left + pen, layer.shape[1])):
            layer[row, column] = max(layer[row, column], grade)


@lean_kernel
def lay_out(
    marks: np.ndarray,
    left: float,
    top: float,
    across: float,
    down: float,
    pen: int,
    spare: np.ndarray,
    layer: np.ndarray,
) -> None:
    """Draw the marks on a blank `layer` of any size, joined up where the pen is too fine to touch.

    (`left`, `top`) is the layer's corner among the marks; a mark is `across` by `down` pixels.
    """
    height, width = marks.shape
    dabs = int(np.ceil(max(across, down) / pen))
    last_x = min(int(left + layer.shape[1] / across) + 2, width)
    for y in range(max(int(top) - 1, 0), min(int(top + layer.shape[0] / down) + 2, height)):
        for start in range(max(int(left) - 1, 0), last_x, 32):
            lit = bits(load_part(marks, y, start, spare) != 0) & (1 << min(last_x - start, 32)) - 1
            while lit:
                x = start + lowest_bit(lit)
                lit &= lit - 1
                centre_x, centre_y = (x + 0.5 - left) * across, (y + 0.5 - top) * down
                _dab(layer, centre_x, centre_y, pen, marks[y, x])
                for neighbour in range(5, 9 if dabs > 1 else 0):  # right, and the three below
                    dx, dy = neighbour % 3 - 1, neighbour // 3 - 1
                    if 0 <= x + dx < width and y + dy < height and marks[y + dy, x + dx]:
                        for step in range(1, dabs):
                            share = step / dabs
                            to_x, to_y = (
                                centre_x + dx * across * share,
                                centre_y + dy * down * share,
                            )
                            _dab(layer, to_x, to_y, pen, marks[y, x])
