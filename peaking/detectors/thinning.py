"""Tidying SUSAN's edges by each pixel's neighbours (Smith and Brady, IJCV 23(1), 1997)."""

import cv2
import numpy as np

from peaking.compute.jit import kernel

LONGEST_GAP = 3
_MARGIN = LONGEST_GAP + 1
# The eight steps, clockwise from the right. Step i runs the way whose code is i % 4 + 1.
_STEPS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)])


def thin(edges: np.ndarray) -> np.ndarray:
    """A new map with strays and spurs removed, kinks straightened and short gaps closed.

    Maps are uint8 (h, w): 0, or the way that the edge runs, as `compute.bands` numbers them.
    """
    padded = cv2.copyMakeBorder(edges, _MARGIN, _MARGIN, _MARGIN, _MARGIN, cv2.BORDER_CONSTANT)
    flat, steps = padded.reshape(-1), _STEPS @ (1, padded.shape[1])
    places = np.flatnonzero(flat != 0)
    # Gaps come second, as a spur can hide the end of a line.
    _tidy(flat, places, steps)
    _close_gaps(flat, places, steps)
    return padded[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN].copy()


@kernel
def _neighbours(flat: np.ndarray, place: int, steps: np.ndarray) -> int:
    """Bit i is set where step i leads to an edge pixel."""
    ring = 0
    for i in range(8):
        ring |= (flat[place + steps[i]] != 0) << i
    return ring


@kernel
def _tidy(flat: np.ndarray, places: np.ndarray, steps: np.ndarray) -> None:
    """Each pixel sees the changes made before it, so no line is ever cut."""
    for place in places:
        ring = _neighbours(flat, place, steps)
        if ring == 0:
            flat[place] = 0
        for side in range(0, 8, 2):
            # From bit 0: the corner before this side, the side, the corner after, the next side.
            seen = ((ring | ring << 8) >> (side + 7) % 8) & 255
            out, along = steps[side], steps[(side + 2) % 8]
            if seen == 0b111:  # on three in a row
                flat[place] = 0
            elif seen == 0b1010:
                # Beside a diagonal that goes on; the corner of a box stays.
                if flat[place + 2 * out - along] or flat[place + 2 * along - out]:
                    flat[place] = 0
            elif seen == 0b101 and flat[place + out - 2 * along] and flat[place + out + 2 * along]:
                # Sticking out of a straight line; the tip of a V stays.
                flat[place] = 0
                flat[place + out] = (side + 2) % 4 + 1


@kernel
def _close_gaps(flat: np.ndarray, places: np.ndarray, steps: np.ndarray) -> None:
    for place in places:
        if flat[place]:
            ring = _neighbours(flat, place, steps)
            for back in range(8):
                if ring == 1 << back:
                    # The end of a line goes on the way that it runs, away from its neighbour.
                    for ahead in range(back + 3, back + 6):
                        if ahead % 4 + 1 == flat[place]:
                            _bridge(flat, place, ahead, steps)


@kernel
def _bridge(flat: np.ndarray, end: int, ahead: int, steps: np.ndarray) -> None:
    """Join `end` to the nearest pixel of its direction that lies ahead, or one step aside."""
    way, step = flat[end], steps[ahead % 8]
    for gap in range(1, LONGEST_GAP + 1):
        last = end + gap * step
        if flat[last]:
            return
        for turn in (0, 1, 7):
            if flat[last + steps[(ahead + turn) % 8]] == way:
                for filled in range(1, gap + 1):
                    flat[end + filled * step] = way
                return
