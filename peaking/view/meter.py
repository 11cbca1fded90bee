"""The focus meter: the present score, the best so far, and how it got there."""

import math
from collections import deque

import cv2
import numpy as np

from peaking.view.text import ACCENT, GOOD, KEYCAP, MUTED, panel_sprite, text_sprite

HISTORY = 180  # frames
_NEAR_BEST = 0.97


class Meter:
    def __init__(self) -> None:
        self.history: deque[float] = deque(maxlen=HISTORY)
        self.best = 0.0
        self._lowest = math.inf

    @property
    def floor(self) -> float:
        """Where a graph should start, so that a small peak shows but noise is not blown up."""
        return 0.9 * min(self._lowest, 0.8 * self.best)

    @property
    def value(self) -> float:
        return self.history[-1] if self.history else 0.0

    @property
    def at_best(self) -> bool:
        return self.best > 0 and self.value >= _NEAR_BEST * self.best

    def add(self, score: float) -> None:
        self.history.append(score)
        self.best = max(self.best, score)
        self._lowest = min(self._lowest, score)

    def reset(self) -> None:
        self.history.clear()
        self.best, self._lowest = 0.0, math.inf


def draw_meter(canvas: np.ndarray, meter: Meter, title: str, scale: float) -> None:
    """At the bottom left. The graph's top line is the best so far."""
    margin, pad = round(14 * scale), round(10 * scale)
    width, height = round(250 * scale), round(112 * scale)
    x, y = margin, canvas.shape[0] - margin - height
    if y < 0 or x + width > canvas.shape[1]:
        return
    panel_sprite(width, height, pad).stamp(canvas, x, y)
    colour = GOOD if meter.at_best else ACCENT
    text_sprite(f"{meter.value:.1f}", round(28 * scale), colour).stamp(
        canvas, x + pad, y + pad // 4
    )
    for row, words in enumerate((title, f"best {meter.best:.1f}")):
        line = text_sprite(words, round(13 * scale), MUTED)
        line.stamp(canvas, x + width - pad - line.width, y + round((6 + 15 * row) * scale))

    plot = canvas[y + round(44 * scale) : y + height - pad, x + pad : x + width - pad]
    top, right, bottom = 2, plot.shape[1] - 1, plot.shape[0] - 1
    plot[bottom] = KEYCAP
    if len(meter.history) > 1 and meter.best > 0:
        across = np.linspace(0, right, HISTORY)[-len(meter.history) :]
        heights = (np.array(meter.history) - meter.floor) / (meter.best - meter.floor)
        down = bottom - (bottom - top) * heights
        curve = np.rint(16 * np.column_stack([across, down])).astype(np.int32)
        foot = np.array([[16 * right, 16 * bottom], [curve[0, 0], 16 * bottom]], np.int32)
        shade = tuple(part // 3 for part in colour)
        cv2.fillPoly(plot, [np.vstack([curve, foot])], shade, cv2.LINE_8, 4)
        cv2.polylines(plot, [curve], False, colour, max(1, round(scale)), cv2.LINE_AA, 4)
    plot[top, ::4] = MUTED
