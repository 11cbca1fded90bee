"""Painting marks band by band, on a canvas or on a copy that is still being made."""

import threading
from collections import deque
from typing import NamedTuple

import numpy as np

from peaking.compute.bands import Band, split_rows
from peaking.compute.threads import emptying, scratch, wait_for
from peaking.view.paint import paint_band

_BYTES_PER_PIECE = 1_600_000


class Brush(NamedTuple):
    patterns: np.ndarray
    alpha: int

    def paint(self, canvas: np.ndarray, marks: np.ndarray, scale: int, band: Band) -> None:
        row = scratch("row of marks", canvas.shape[1] + 32 * scale + 32, np.uint8)
        paint_band(marks, scale, *band, *self, row, canvas)


class PaintedCopy:
    """Copies a picture on a thread that would idle, and paints each band as it comes."""

    def __init__(self, picture: np.ndarray, brush: Brush) -> None:
        self.canvas = np.empty(picture.shape, np.uint8)
        self._picture, self._brush = picture, brush
        self._uncopied = deque(split_rows(len(picture), -(-_BYTES_PER_PIECE // picture[0].size)))
        self._unpainted: deque[tuple[np.ndarray, int, Band]] = deque()
        self._preparing = threading.Lock()
        self._pieces = len(self._uncopied)
        self._copied: list[Band] = []

    def prepare(self) -> None:
        with self._preparing:
            self._catch_up()

    def take(self, marks: np.ndarray, scale: int, band: Band) -> None:
        self._unpainted.append((marks, scale, band))
        self._paint_if_copied()

    def finish(self) -> None:
        """Do, or wait for, whatever is left."""
        self._catch_up()
        wait_for(self._preparing)
        self._paint_if_copied()

    def _catch_up(self) -> None:
        for top, bottom in emptying(self._uncopied):
            np.copyto(self.canvas[top:bottom], self._picture[top:bottom])
            self._copied.append((top, bottom))
        self._paint_if_copied()

    def _paint_if_copied(self) -> None:
        if len(self._copied) == self._pieces:
            for band in emptying(self._unpainted):
                self._brush.paint(self.canvas, *band)
