"""The kinds of thing in the scene. Each draws itself, defocused, over what lies behind it."""

import math
from collections.abc import Sequence
from typing import Protocol

import cv2
import numpy as np

from peaking.sources.demo.lens import (
    BLOCK,
    HEIGHT,
    WIDTH,
    Defocusable,
    blur_radius,
    blur_sigma,
    lamp_spot,
    soft_step,
)

Window = tuple[slice, slice]

TABLE_EDGE = 430  # the row of the far edge
TABLE_TOP = 384  # the first row that the blurred edge can reach
BACKDROP_HEIGHT = 480
_NEAREST_DEPTH, _TABLE_EDGE_DEPTH = 0.17, 0.74


def table_depth(row: float) -> float:
    share = max(row - TABLE_EDGE, 0) / (HEIGHT - TABLE_EDGE)
    return _TABLE_EDGE_DEPTH + (_NEAREST_DEPTH - _TABLE_EDGE_DEPTH) * share


class Layer(Protocol):
    depth: float

    def draw(self, canvas: np.ndarray, focus: float) -> None:
        """`canvas` is float32 (HEIGHT, WIDTH, 3), BGR in linear light."""

    def mark_blur(self, sigmas: np.ndarray, focus: float) -> None:
        """Enter this layer's blur in `sigmas`, float32 (HEIGHT, WIDTH), where it is seen."""


class Backdrop:
    """Everything in the distance, as one opaque picture."""

    def __init__(self, picture: np.ndarray, depth: float) -> None:
        self.depth = depth
        self._picture = Defocusable(picture)

    def draw(self, canvas: np.ndarray, focus: float) -> None:
        self._picture.blurred(blur_radius(self.depth, focus), out=canvas[:BACKDROP_HEIGHT])

    def mark_blur(self, sigmas: np.ndarray, focus: float) -> None:
        sigmas[:] = blur_sigma(blur_radius(self.depth, focus))


class Table:
    """A plane that recedes, so every row has its own blur: a mix of two prepared ones."""

    depth = _TABLE_EDGE_DEPTH
    _RADII = (0.0, 1.3, 2.4, 3.8, 5.6, 8.2, 12.0, 17.5, 26.0, 38.0)
    _WHITE = 32768  # prepared pictures are uint16, for half the memory

    def __init__(self, picture: np.ndarray) -> None:
        """`picture` covers the rows from TABLE_TOP down."""
        sharp = Defocusable(picture)
        scratch = np.empty_like(picture)
        self._prepared = [
            cv2.addWeighted(
                sharp.blurred(radius, scratch), self._WHITE, scratch, 0, 0, dtype=cv2.CV_16U
            ).reshape(len(picture), -1)
            for radius in self._RADII
        ]

    def draw(self, canvas: np.ndarray, focus: float) -> None:
        rows = canvas[TABLE_TOP:].reshape(HEIGHT - TABLE_TOP, -1)
        behind = rows[: BACKDROP_HEIGHT - TABLE_TOP].copy()
        # Variances add, so the mix goes by the square of the radius.
        places = np.interp(
            np.square(self._radii(focus)), np.square(self._RADII), range(len(self._RADII))
        )
        for y, (place, cover) in enumerate(zip(places, self._cover(focus), strict=True)):
            level = min(int(place), len(self._RADII) - 2)
            share, gain, row = place - level, cover / self._WHITE, rows[y : y + 1]
            sharper, softer = (each[y : y + 1] for each in self._prepared[level : level + 2])
            cv2.addWeighted(sharper, gain * (1 - share), softer, gain * share, 0, row, cv2.CV_32F)
            if y < len(behind):
                cv2.scaleAdd(behind[y : y + 1], 1 - cover, row, row)

    def mark_blur(self, sigmas: np.ndarray, focus: float) -> None:
        own = np.array([blur_sigma(radius) for radius in self._radii(focus)], np.float32)
        _mark(sigmas[TABLE_TOP:], own[:, None], self._cover(focus)[:, None])

    def _radii(self, focus: float) -> list[float]:
        return [blur_radius(table_depth(row), focus) for row in range(TABLE_TOP, HEIGHT)]

    def _cover(self, focus: float) -> np.ndarray:
        below_edge = np.arange(TABLE_TOP, HEIGHT) - TABLE_EDGE + 0.5
        return soft_step(below_edge / blur_sigma(blur_radius(self.depth, focus)))


class Cutout:
    """A thing with an outline, all at one depth."""

    def __init__(self, picture: np.ndarray, left: int, top: int, depth: float) -> None:
        """`picture` is float32 BGRA, with the colour already multiplied by the opacity."""
        self.depth = depth
        self._margin = margin = self._reach(max(blur_radius(depth, 0), blur_radius(depth, 1)))
        below, right = (margin + -side % BLOCK for side in picture.shape[:2])
        padded = cv2.copyMakeBorder(picture, margin, below, margin, right, cv2.BORDER_CONSTANT)
        colour = cv2.cvtColor(padded, cv2.COLOR_BGRA2BGR)
        self._colour = Defocusable(colour) if colour.any() else None  # None: a silhouette
        self._clearness = Defocusable(1 - padded[..., 3])
        self._left, self._top = left - margin, top - margin

    def draw(self, canvas: np.ndarray, focus: float) -> None:
        radius = blur_radius(self.depth, focus)
        trim = self._margin - self._reach(radius)
        clearness = self._clearness.blurred(radius, trim=trim)
        on_canvas, own = _overlap(self._left + trim, self._top + trim, clearness.shape)
        behind = canvas[on_canvas]
        cv2.multiply(behind, cv2.cvtColor(clearness[own], cv2.COLOR_GRAY2BGR), behind)
        if self._colour:
            cv2.add(behind, self._colour.blurred(radius, trim=trim)[own], behind)

    def mark_blur(self, sigmas: np.ndarray, focus: float) -> None:
        radius = blur_radius(self.depth, focus)
        cover = 1 - self._clearness.blurred(radius)
        on_canvas, own = _overlap(self._left, self._top, cover.shape)
        _mark(sigmas[on_canvas], blur_sigma(radius), cover[own])

    @staticmethod
    def _reach(radius: float) -> int:
        """How far the blur spreads past the outline, in whole blocks."""
        return BLOCK * math.ceil((1.3 * radius + 3) / BLOCK)


class Lamps:
    """Round lamps of one size, light and depth, which open into discs."""

    def __init__(
        self, places: Sequence[tuple[int, int]], size: float, light: np.ndarray, depth: float
    ) -> None:
        """`light` is BGR, and far above 1 (white)."""
        self.depth = depth
        self._places, self._size, self._light = places, size, light

    def draw(self, canvas: np.ndarray, focus: float) -> None:
        spot = self._spot(focus)
        for on_canvas, own in self._windows(spot):
            canvas[on_canvas] += spot[own]

    def mark_blur(self, sigmas: np.ndarray, focus: float) -> None:
        cover = self._spot(focus).max(axis=2)
        for on_canvas, own in self._windows(cover):
            _mark(sigmas[on_canvas], blur_sigma(blur_radius(self.depth, focus)), cover[own])

    def _spot(self, focus: float) -> np.ndarray:
        spot = lamp_spot(self._size, blur_radius(self.depth, focus))
        # Highlights roll off, as in a camera; hard clipping would sharpen a blurred rim.
        lights = cv2.merge([spot * float(part) for part in self._light])
        return lights / (1 + 0.8 * lights)

    def _windows(self, spot: np.ndarray) -> list[tuple[Window, Window]]:
        reach = len(spot) // 2
        return [_overlap(x - reach, y - reach, spot.shape) for x, y in self._places]


def _overlap(left: int, top: int, shape: tuple[int, ...]) -> tuple[Window, Window]:
    """What a picture at that place shares with the canvas: in the canvas, and in the picture."""
    x0, x1 = max(left, 0), min(left + shape[1], WIDTH)
    y0, y1 = max(top, 0), min(top + shape[0], HEIGHT)
    return np.s_[y0:y1, x0:x1], np.s_[y0 - top : y1 - top, x0 - left : x1 - left]


def _mark(sigmas: np.ndarray, own: np.ndarray | float, cover: np.ndarray) -> None:
    """Where two things show through each other, the sharper one counts."""
    reached = cv2.dilate((cover > 0.02).astype(np.uint8), np.ones((3, 3), np.uint8)) > 0
    np.copyto(sigmas, own, where=(cover > 0.95) | (reached & (own < sigmas)))
