"""Defocus: how a point spreads with its distance from the plane of focus.

A depth is the focus position, from 0 (near) to 1 (far), at which a thing is sharp. Like a real
focus ring it is linear in 1 / distance, so the blur is linear in it. Pictures here are float32
in linear light.
"""

import math

import cv2
import numpy as np

WIDTH, HEIGHT = 1280, 720
SHARPEST_SIGMA = 0.6  # pixels
_RADIUS_PER_DEPTH = 44.0
_PIXEL_VARIANCE = 1 / 12
# A disc this small cannot be told from a Gaussian, which is much cheaper.
_SMALLEST_DISC = 4.0
# Larger discs are applied to a shrunken picture: (least radius, shrinking factor).
_SHRINKING = ((20.0, 8), (9.0, 4), (0.0, 2))
BLOCK = _SHRINKING[0][1]


def blur_radius(depth: float, focus: float) -> float:
    """Radius in pixels of the disc that a point at `depth` becomes."""
    return _RADIUS_PER_DEPTH * abs(depth - focus)


def blur_sigma(radius: float) -> float:
    """The Gaussian that spreads as far as that disc and the lens's own softness together."""
    return math.hypot(SHARPEST_SIGMA, radius / 2)


class Defocusable:
    """A picture, with sides that are multiples of `BLOCK`, ready to be blurred by any radius."""

    def __init__(self, picture: np.ndarray) -> None:
        self._shrunk = {1: picture}
        for factor in (2, 4, 8):
            self._shrunk[factor] = cv2.resize(
                self._shrunk[factor // 2], None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA
            )

    def blurred(self, radius: float, out: np.ndarray | None = None, trim: int = 0) -> np.ndarray:
        """`trim`, a multiple of `BLOCK`, is left off every side."""
        picture = self._trimmed(1, trim)
        variance = blur_sigma(radius) ** 2
        if radius < _SMALLEST_DISC:
            sigma = math.sqrt(variance - _PIXEL_VARIANCE)
            size = 2 * math.ceil(2.6 * sigma) + 1
            return cv2.GaussianBlur(picture, (size, size), sigma, out)
        factor = next(factor for least, factor in _SHRINKING if radius >= least)
        # Shrinking, the disc's pixels and enlarging add 1 + 1 + 2 times a pixel's spread.
        disc = _disc(2 * math.sqrt(variance / factor**2 - 4 * _PIXEL_VARIANCE))
        small = cv2.filter2D(self._trimmed(factor, trim), -1, disc)
        return cv2.resize(small, picture.shape[1::-1], out)

    def _trimmed(self, factor: int, trim: int) -> np.ndarray:
        kept = slice(trim // factor, -trim // factor or None)
        return self._shrunk[factor][kept, kept]


def _disc(radius: float) -> np.ndarray:
    reach = math.ceil(radius - 0.5)
    offsets = np.arange(-reach, reach + 1, dtype=np.float32)
    covered = np.clip(radius + 0.5 - np.hypot(offsets, offsets[:, None]), 0, 1)
    return covered / covered.sum()


def lamp_spot(size: float, radius: float) -> np.ndarray:
    """A square picture of a round lamp of radius `size` and brightness 1, blurred by `radius`.

    The rim is soft, as from a lens made for portraits, so that it is no sharp edge itself.
    """
    spread = math.hypot(size, radius)
    rim_sigma = blur_sigma(min(radius, 5.5))
    reach = math.ceil(spread + 4 * rim_sigma)
    offsets = np.arange(-reach, reach + 1, dtype=np.float32)
    inside = (spread - np.sqrt(offsets**2 + offsets[:, None] ** 2)) / rim_sigma
    return soft_step(inside) * (size / spread) ** 2


def soft_step(sigmas: np.ndarray) -> np.ndarray:
    """Close to a step from 0 to 1 under a Gaussian blur, by distance from the step."""
    return 0.5 + 0.5 * np.tanh(sigmas * (0.8 + 0.036 * sigmas * sigmas))
