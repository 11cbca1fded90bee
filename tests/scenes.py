"""Pictures whose blur, contrast and noise are known exactly."""

from functools import cache

import cv2
import numpy as np

CENTRES, RADIUS = (400, 960, 1520), 220


def finished(levels, noise=0.0, seed=0):
    """Grey uint8, with white noise."""
    hiss = np.random.default_rng(seed).standard_normal(levels.shape, np.float32) * noise
    return np.clip(levels + hiss, 0, 255).round().astype(np.uint8)


@cache
def _disc_shapes(blur):
    large = np.zeros((2160, 3840), np.uint8)
    for x in CENTRES:
        cv2.circle(large, (2 * x, 1080), 2 * RADIUS, 255, -1, cv2.LINE_AA)
    soft = cv2.GaussianBlur(large.astype(np.float32) / 255, (0, 0), 2 * blur)
    return cv2.resize(soft, (1920, 1080), interpolation=cv2.INTER_AREA)


def discs(blur, contrast=120, noise=1.5, seed=0):
    """Three discs at 1080p, in BGR."""
    grey = finished(128 + contrast * (_disc_shapes(blur) - 0.5), noise, seed)
    return cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR)


def outline_lit(mask, reach=4):
    """The share of the discs' outline that has a highlight near it."""
    near = cv2.dilate(mask.astype(np.uint8), np.ones((2 * reach + 1,) * 2, np.uint8))
    turn = np.linspace(0, 2 * np.pi, 720)
    dy, dx = (RADIUS * np.sin(turn)).astype(int), (RADIUS * np.cos(turn)).astype(int)
    return float(np.mean([near[540 + dy, x + dx] for x in CENTRES]))


def clouds(blur, spread=30, shape=(720, 1280), seed=1):
    """float32 texture around mid-grey, with this sigma before any scaling to `spread`."""
    white = np.random.default_rng(seed).standard_normal(shape, np.float32)
    soft = cv2.GaussianBlur(white, (0, 0), blur)
    return 128 + soft * (spread / soft.std())


def distance_from_line(degrees, side=96):
    """Signed distance from a line through the middle that runs `degrees` clockwise from x."""
    y, x = np.mgrid[:side, :side] - (side / 2 - 0.3)
    return y * np.cos(np.radians(degrees)) - x * np.sin(np.radians(degrees))
