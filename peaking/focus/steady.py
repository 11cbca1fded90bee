"""From edges to graded marks that do not twinkle.

Where a cell has not changed beyond its noise, each pixel keeps a count of how often it was an
edge lately. Where it has changed, or is clearly soft, the past is dropped at once: no trails.
"""

import numpy as np

from peaking.compute.bands import CELL, load_part, store_part
from peaking.compute.jit import lean_kernel
from peaking.compute.simd import (
    bits,
    filled,
    load,
    minimum,
    repeat,
    saturating_sub,
    store,
    where,
)
from peaking.focus.verdict import GRADE, OPEN, STILL

# The count gains 2 for an edge and loses 1 for none. A pixel lights at _ON and goes dark at 0.
_ON, _FULL, _SHOWN = 6, 7, 8


@lean_kernel
def settle_band(
    codes: np.ndarray,
    top: int,
    bottom: int,
    found: bool,
    cut: bool,
    remember: bool,
    spare: np.ndarray,
    memory: np.ndarray,
    marks: np.ndarray,
) -> None:
    """Turn rows of `marks` from edges into grades, and bring `memory` up to date.

    Unless edges were `found`, the rows hold anything. A band that the deadline `cut` keeps what
    is still true of the frame before.
    """
    width, nothing = marks.shape[1], filled(0, np.uint8, 32)
    for y in range(top, bottom):
        for x in range(0, width, 32):
            at, four = (
                y * memory.shape[1] + x,
                load(codes, y // CELL * codes.shape[1] + x // CELL, 4),
            )
            state = grades = nothing
            if bits(four & GRADE != 0):
                code = repeat(four, CELL)
                edges = load_part(marks, y, x, spare) if found else nothing
                edge = (edges != 0) & (code & OPEN != 0)
                state = where(edge, nothing + (_SHOWN | _ON), 0)
                if remember:
                    past = load(memory, at, 32)
                    count = past & _FULL
                    if not cut:
                        count = where(edge, minimum(count + 2, _FULL), saturating_sub(count, 1))
                    shown = (count >= _ON) | (count != 0) & (past >= _SHOWN)
                    held = where(shown, count | _SHOWN, count)
                    state = where((code & STILL != 0) & (code & GRADE != 0), held, state)
                grades = where(state >= _SHOWN, code & GRADE, 0)
            store(memory, at, state)
            store_part(marks, y, x, grades, spare)
