"""What a lens, a sensor and a camera's firmware do to a picture of our own making."""

from functools import cache

import cv2
import numpy as np

from peaking.bench.tiles import lit_tiles


@cache
def litter(seed=0, shape=(540, 960)):
    """float32 grey: overlapping discs of all sizes, which is much like a sharp photograph."""
    random, large = (
        np.random.default_rng(seed),
        np.full((2 * shape[0], 2 * shape[1]), 120, np.uint8),
    )
    for radius in np.sort(np.minimum(7 / random.random(1500) ** 0.8, 260))[::-1]:
        place = random.integers(0, large.shape[1]), random.integers(0, large.shape[0])
        cv2.circle(large, place, int(radius), int(random.integers(40, 220)), -1, cv2.LINE_AA)
    small = cv2.resize(large, shape[::-1], interpolation=cv2.INTER_AREA)
    return cv2.GaussianBlur(small.astype(np.float32), (0, 0), 0.5)


def disc(radius):
    reach = np.arange(-int(radius) - 2, int(radius) + 3)
    kernel = np.clip(radius + 0.5 - np.hypot(reach[:, None], reach), 0, 1).astype(np.float32)
    return kernel / kernel.sum()


def defocused(levels, radius):
    return cv2.filter2D(levels, -1, disc(radius))


def shot(levels, seed=0, noise=1.5):
    grain = np.random.default_rng(seed).standard_normal(levels.shape[:2], np.float32) * noise
    return np.clip(
        levels + grain.reshape(*grain.shape, *[1] * (levels.ndim - 2)) + 0.5, 0, 255
    ).astype(np.uint8)


def with_clock(frame, second):
    frame = frame.copy()
    for level, weight in ((0, 5), (255, 2)):
        cv2.putText(frame, f"12-24 18:30:{second:02}", (24, 44), 0, 0.9, level, weight)
    return frame


def last_of(peaker, pictures, noise=1.5):
    """The last picture stays for three frames."""
    held = [*pictures, pictures[-1], pictures[-1]]
    return [peaker.process(shot(one, seed, noise)) for seed, one in enumerate(held)][-1]


def tiles_lit(result):
    return float(lit_tiles(result.mask).mean())
