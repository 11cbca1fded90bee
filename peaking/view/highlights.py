"""Painting the highlights, at any size."""

import math
from collections.abc import Callable
from functools import lru_cache

import cv2
import numpy as np

from peaking.colours import AUTO, GRADES, NAMED, Bgr, to_bgr
from peaking.compute.bands import split_rows
from peaking.compute.threads import scratch, share
from peaking.focus.analyser import Focus, Follower
from peaking.geometry import Box
from peaking.settings import Settings
from peaking.view.auto_colour import AutoColour
from peaking.view.brush import Brush, PaintedCopy
from peaking.view.paint import OPAQUE, lay_out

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
        if settings.highlights:
            marks, scale = focus.marks, focus.scale
            if crop != whole or canvas.shape[:2] != focus.shape or settings.thickness > 1:
                marks, scale = _layer(focus, crop, canvas, settings.thickness), 1
            brush = self._brush(canvas, settings)
            rows = max(1, _PIXELS_PER_BAND // (canvas.shape[1] * scale**2))
            share(
                lambda band: brush.paint(canvas, marks, scale, band), split_rows(len(marks), rows)
            )
        _mark_corners(canvas, focus, settings, crop)

    def paint_while(
        self, analyse: Callable[[Follower | None], Focus], picture: np.ndarray, settings: Settings
    ) -> tuple[np.ndarray, Focus]:
        """Run an analysis, and return a painted copy of `picture` with its result."""
        if not settings.highlights or settings.thickness > 1:
            canvas, focus = picture.copy(), analyse(None)
            self.paint(canvas, focus, settings)
            return canvas, focus
        copy = PaintedCopy(picture, self._brush(picture, settings))
        focus = analyse(copy)
        copy.finish()
        _mark_corners(copy.canvas, focus, settings, Box(0, 0, focus.shape[1], focus.shape[0]))
        return copy.canvas, focus

    def _brush(self, picture: np.ndarray, settings: Settings) -> Brush:
        colours: tuple[Bgr, ...] = GRADES
        if not settings.graded:
            auto = settings.color == AUTO
            colours = (self._auto.pick(picture) if auto else to_bgr(settings.color),) * 3
        return Brush(_patterns(colours), round(settings.opacity * OPAQUE))


def draw_corners(canvas: np.ndarray, places: np.ndarray, colour: Bgr, reach: int = 2) -> None:
    """A box around each (x, y)."""
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * reach
    cv2.polylines(canvas, list((places[:, None] + square).astype(np.int32)), True, colour)


def _mark_corners(canvas: np.ndarray, focus: Focus, settings: Settings, crop: Box) -> None:
    if focus.corners is not None:
        colour = NAMED["magenta" if settings.color == "green" else "green"]
        zoom = canvas.shape[1] / crop.width, canvas.shape[0] / crop.height
        places = ((focus.corners + 0.5) * focus.scale - crop[:2]) * zoom
        draw_corners(canvas, places.astype(int), colour, 2 + max(canvas.shape) // 1000)


def _layer(focus: Focus, crop: Box, canvas: np.ndarray, thickness: int) -> np.ndarray:
    """The marks at the canvas's size. Shrinking loses none, and enlarging keeps lines fine."""
    scale, (height, width) = focus.scale, canvas.shape[:2]
    across, down = scale * width / crop.width, scale * height / crop.height
    pen = max(1, min(math.ceil(max(across, down) - 0.25), max(scale, 2)))
    pen += (thickness - 1) * max(1, round(max(height, width) / 1280))
    layer = scratch("layer", height * width, np.uint8)[: height * width].reshape(height, width)
    layer.fill(0)
    spare = scratch("spare", 32, np.uint8)
    lay_out(focus.marks, crop.x / scale, crop.y / scale, across, down, pen, spare, layer)
    return layer


@lru_cache(maxsize=16)
def _patterns(colours: tuple[Bgr, ...]) -> np.ndarray:
    return np.repeat(np.array(colours, np.uint8)[:, None], 32, axis=1)
