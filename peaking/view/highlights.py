"""Painting the highlights, at any size."""

import math
from functools import lru_cache

import cv2
import numpy as np

from peaking.colours import AUTO, GRADES, NAMED, Bgr, to_bgr
from peaking.compute.bands import split_rows
from peaking.compute.threads import scratch, share
from peaking.focus.analyser import Focus
from peaking.geometry import Box
from peaking.settings import Settings
from peaking.view.auto_colour import AutoColour
from peaking.view.paint import OPAQUE, lay_out, paint_band

_PIXELS_PER_BAND = 600_000  # less is not worth another thread's waking


class Highlighter:
    """Paints the highlights of one stream."""

    def __init__(self) -> None:
        self._auto = AutoColour()

    def paint(
        self, canvas: np.ndarray, focus: Focus, settings: Settings, crop: Box | None = None
    ) -> None:
        """Paint in place. `canvas` shows `crop` of the frame (by default all), at any scale."""
        whole = Box(0, 0, focus.shape[1], focus.shape[0])
        crop = crop or whole
        across, down = canvas.shape[1] / crop.width, canvas.shape[0] / crop.height
        if settings.highlights:
            marks, scale = focus.marks, focus.scale
            if crop != whole or canvas.shape[:2] != focus.shape or settings.thickness > 1:
                marks, scale = _layer(focus, crop, across, down, canvas, settings.thickness), 1
            _paint(canvas, marks, scale, self._colours(canvas, settings), settings.opacity)
        if focus.corners is not None:
            colour = NAMED["magenta" if settings.color == "green" else "green"]
            places = ((focus.corners + 0.5) * focus.scale - crop[:2]) * (across, down)
            draw_corners(canvas, places.astype(int), colour, 2 + max(canvas.shape) // 1000)

    def _colours(self, canvas: np.ndarray, settings: Settings) -> tuple[Bgr, ...]:
        if settings.graded:
            return GRADES
        return (self._auto.pick(canvas) if settings.color == AUTO else to_bgr(settings.color),) * 3


def draw_corners(canvas: np.ndarray, places: np.ndarray, colour: Bgr, reach: int = 2) -> None:
    """A box around each (x, y)."""
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * reach
    cv2.polylines(canvas, list((places[:, None] + square).astype(np.int32)), True, colour)


def _layer(
    focus: Focus, crop: Box, across: float, down: float, canvas: np.ndarray, thickness: int
) -> np.ndarray:
    """The marks at the canvas's size. Shrinking loses none, and enlarging keeps lines fine."""
    scale = focus.scale
    pen = min(math.ceil(scale * max(across, down) - 0.25), max(scale, 2))
    pen = max(pen, 1) + (thickness - 1) * max(1, round(max(canvas.shape) / 1280))
    height, width = canvas.shape[:2]
    layer = scratch("layer", height * width, np.uint8)[: height * width].reshape(height, width)
    layer.fill(0)
    place = crop.x / scale, crop.y / scale, scale * across, scale * down
    lay_out(focus.marks, *place, pen, scratch("spare", 32, np.uint8), layer)
    return layer


@lru_cache(maxsize=16)
def _patterns(colours: tuple[Bgr, ...]) -> np.ndarray:
    return np.repeat(np.array(colours, np.uint8)[:, None], 32, axis=1)


def _paint(
    canvas: np.ndarray, marks: np.ndarray, scale: int, colours: tuple[Bgr, ...], opacity: float
) -> None:
    patterns, alpha = _patterns(colours), round(opacity * OPAQUE)

    def paint(band: tuple[int, int]) -> None:
        row = scratch("painted row", (marks.shape[1] + 32) * scale + 32, np.uint8)
        paint_band(marks, scale, *band, patterns, alpha, row, canvas)

    share(paint, split_rows(len(marks), max(1, _PIXELS_PER_BAND // (canvas.shape[1] * scale))))
