"""The main colours of a picture, by k-means on a sample of its pixels."""

import math

import cv2
import numpy as np

_SAMPLES = 1000
_STOP = (cv2.TERM_CRITERIA_MAX_ITER | cv2.TERM_CRITERIA_EPS, 12, 0.5)


def sample_colours(image: np.ndarray) -> np.ndarray:
    """float32 (n, channels): the pixels on an even grid over a grey or BGR picture."""
    height, width = image.shape[:2]
    step = max(1, math.isqrt(height * width // _SAMPLES))
    points = image[min(step, height) // 2 :: step, min(step, width) // 2 :: step]
    return points.reshape(points.shape[0] * points.shape[1], -1).astype(np.float32)


def squared_distances(colours: np.ndarray, palette: np.ndarray) -> np.ndarray:
    """(len(palette), len(colours))."""
    planes = np.ascontiguousarray(colours.T)
    return np.array([np.square(planes - entry[:, None]).sum(axis=0) for entry in palette])


def misfit(colours: np.ndarray, palette: np.ndarray) -> float:
    """Mean squared distance from a colour to the nearest one of the palette."""
    return float(squared_distances(colours, palette).min(axis=0).mean())


def find_palette(colours: np.ndarray, count: int) -> np.ndarray:
    """At most `count` centres. OpenCV would start at random; this is the same every time."""
    palette = colours.mean(axis=0, keepdims=True)
    for _ in range(count - 1):
        # Add a colour that is badly served, though not the worst, which may be a stray.
        errors = squared_distances(colours, palette).min(axis=0)
        order = np.argsort(errors, kind="stable")
        total = np.cumsum(errors[order])
        added = colours[order[np.searchsorted(total, total[-1] / 2)]]
        palette = refine_palette(colours, np.vstack([palette, added]))
    return palette


def refine_palette(colours: np.ndarray, palette: np.ndarray) -> np.ndarray:
    """K-means started from `palette`. Entries that no colour is nearest to are dropped."""
    nearest = squared_distances(colours, palette).argmin(axis=0)
    used, labels = np.unique(nearest, return_inverse=True)
    if len(used) == 1:
        return colours.mean(axis=0, keepdims=True)
    start = labels.astype(np.int32).reshape(-1, 1)
    return cv2.kmeans(colours, len(used), start, _STOP, 1, cv2.KMEANS_USE_INITIAL_LABELS)[2]
