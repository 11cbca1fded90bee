"""Exposure aids: zebra stripes, false colour and the histogram."""

from functools import cache, lru_cache
from typing import NamedTuple

import cv2
import numpy as np

from peaking.colours import Bgr
from peaking.view.scaling import fitted, size_of
from peaking.view.text import ALERT, KEYCAP, MUTED, Sprite, panel_sprite, text_sprite


class Band(NamedTuple):
    """Levels from `low` to `high` percent of white, which false colour shows as `colour`."""

    name: str
    low: int
    high: int
    colour: Bgr


BANDS = (
    Band("crushed", 0, 2, (170, 40, 120)),
    Band("shadow", 3, 9, (220, 110, 30)),
    Band("mid grey", 40, 47, (80, 190, 60)),
    Band("skin", 58, 66, (190, 160, 250)),
    Band("bright", 90, 97, (50, 220, 250)),
    Band("clipped", 98, 100, (40, 50, 235)),
)
_STRIPE_GREY = 70  # shows on white, and on the black of the edges-only view
_HISTOGRAM_SAMPLE = (320, 320)
_CHANNEL_COLOURS: tuple[Bgr, ...] = ((255, 150, 80), (110, 210, 90), (95, 95, 250))
_CLIPPED_SHARE = 0.005


def false_colour(luma: np.ndarray, canvas: np.ndarray) -> None:
    """Fill `canvas` with the grey levels of `luma`, and the colour of its band where it has one."""
    cv2.applyColorMap(luma, _band_table(), dst=canvas)


def draw_zebra(canvas: np.ndarray, luma: np.ndarray, level: int) -> None:
    """Stripe where `luma` reaches `level` percent of white."""
    _, bright = cv2.threshold(luma, round(2.55 * level) - 1, 255, cv2.THRESH_BINARY)
    x, y, width, height = cv2.boundingRect(bright)
    if width:
        part = slice(y, y + height), slice(x, x + width)
        stripes, ink = _stripes(*luma.shape)
        cv2.copyTo(ink[part], cv2.bitwise_and(bright[part], stripes[part]), canvas[part])


def draw_histogram(canvas: np.ndarray, frame: np.ndarray, scale: float) -> None:
    """Brightness as a filled shape and the three colours as lines, at the bottom right."""
    margin, pad = round(14 * scale), round(10 * scale)
    width, height = min(round(250 * scale), canvas.shape[1] * 2 // 5), round(112 * scale)
    height = min(height, canvas.shape[0] // 3)
    if min(width, height) < 4 * pad:
        return
    x, y = canvas.shape[1] - margin - width, canvas.shape[0] - margin - height
    panel_sprite(width, height, pad).stamp(canvas, x, y)
    plot = canvas[y + pad : y + height - pad, x + pad : x + width - pad]

    sample_size = fitted(size_of(frame), _HISTOGRAM_SAMPLE)
    sample = cv2.resize(frame, sample_size, interpolation=cv2.INTER_NEAREST)
    planes = [cv2.cvtColor(sample, cv2.COLOR_BGR2GRAY), *cv2.split(sample)]
    counts = np.array([cv2.calcHist([one], [0], None, [64], [0, 256]).ravel() for one in planes])
    # The root keeps a few bright pixels visible beside a wide dark background.
    shares = np.sqrt(counts / counts.max())
    right, bottom = plot.shape[1] - 1, plot.shape[0] - 1
    across = np.linspace(0, right, 64)
    curves = [np.column_stack([across, bottom * (1 - share)]) for share in shares]
    for quarter in (1, 2, 3):
        plot[:, right * quarter // 4] = KEYCAP
    shape = np.vstack([curves[0], [[right, bottom], [0, bottom]]])
    cv2.fillPoly(plot, [np.rint(16 * shape).astype(np.int32)], (128, 120, 114), cv2.LINE_AA, 4)
    for curve, colour in zip(curves[1:], _CHANNEL_COLOURS, strict=True):
        points = np.rint(16 * curve).astype(np.int32)
        cv2.polylines(plot, [points], False, colour, 1, cv2.LINE_AA, 4)
    if counts[0, -1] > _CLIPPED_SHARE * counts[0].sum():
        plot[:, -max(2, pad // 4) :] = ALERT


@lru_cache(maxsize=4)
def legend_sprite(scale: float) -> Sprite:
    """What the false colours mean, brightest first."""
    size, row, pad = round(13 * scale), round(20 * scale), round(10 * scale)
    width = round(162 * scale)
    legend = panel_sprite(width, 2 * pad + row * len(BANDS), pad).copy()
    for place, band in enumerate(reversed(BANDS)):
        y = pad + place * row + (row - size) // 2
        legend.add(panel_sprite(size, size, size // 4, band.colour, 1.0), pad, y)
        legend.add(text_sprite(band.name, size), pad + row, y - size // 6)
        levels = text_sprite(f"{band.low}-{band.high}%", size, MUTED)
        legend.add(levels, width - pad - levels.width, y - size // 6)
    return legend


@cache
def _band_table() -> np.ndarray:
    levels = np.arange(256)
    table = np.repeat(levels.astype(np.uint8), 3).reshape(256, 1, 3)
    percent = np.rint(levels / 2.55)
    for band in BANDS:
        table[(band.low <= percent) & (percent <= band.high)] = band.colour
    return table


@lru_cache(maxsize=4)
def _stripes(height: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    period = max(8, min(height, width) // 90)
    diagonal = np.where(np.arange(height + width) % period < 0.4 * period, 255, 0).astype(np.uint8)
    rows = np.lib.stride_tricks.sliding_window_view(diagonal, width)[:height]
    return rows.copy(), np.full((height, width, 3), _STRIPE_GREY, np.uint8)
