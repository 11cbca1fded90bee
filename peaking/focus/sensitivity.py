"""What a sensitivity means for a frame: the size to analyse, and the limits of the verdict."""

import math
from functools import lru_cache
from typing import NamedTuple

SCALES = (1, 2, 3, 4, 6, 8, 12, 16)  # halving and thirding reach these, within 16-bit sums
# At sensitivity 5, the widest blur that counts is this share of the frame's long side...
_BLUR_SHARE = 1 / 1300
# ...added in squares to this many analysed pixels, which even a perfect lens spreads an edge by.
_PIXEL_BLUR = 0.52
_WIDEST = 2  # a panorama is viewed in parts, so no side counts as longer than twice the other
_STRICTER, _LOOSER = 1.25, 1.35  # the share's factor for each step below and above 5
# The two bands tell blurs apart best between these sigmas, in analysed pixels.
_LEAST_BLUR, _MOST_BLUR = 0.577, 1.3
# Lines and texture keep more fine energy than a plain step of the same blur, so the verdict
# counts only this much of the coarse energy that a step explains.
STEP_WEIGHT = 0.6
_POOLING_GAIN = 1.19  # the fine band is pooled more tightly, which favours a lone edge by this
# Small print keeps its rhythm when slightly blurred, and with it its ratio. At the strict
# end it must show a still finer band too, as a step of this sigma does, up to 1080p.
_FINEST_BLUR = {1: 0.68, 2: 0.8, 3: 1.0}
_AT_1080P = 1920 * _BLUR_SHARE
# A soft lens gives a crispness of 0.02 to 0.05, and a disc of radius 8 rarely over 0.02. The
# share of its best that a place must keep lies between those at radius 1 and at radius 2.
_NEAR, _PAST = 0.023, 0.66
_GRADES = (0.8, 0.6)  # the higher grades' widest blurs, as shares of the limit


class Standard(NamedTuple):
    scale: int  # pixels of the frame to one that is analysed
    limit: float  # least fine energy over coarse energy
    finest_limit: float  # least finest energy over fine energy; 0 where that is not asked
    faintness: float  # below 1 where a loose sensitivity shrinks the frame, and faint detail too
    second_grade: float  # multiples of the limit
    third_grade: float
    near: float  # least crispness that may be the best of a soft lens
    past: float  # a place under this share of its best energy is past its peak


class DetectorNeeds(NamedTuple):
    """What a detector needs to draw the edges of sharp cells, and not the noise between them."""

    least_sharpness: float  # of the cells that it looks at
    noise_sigmas: float  # its threshold is at least this many sigmas of noise


def step_ratio(sigma: float) -> float:
    """Fine over coarse energy of a step with Gaussian blur, in analysed pixels.

    Each band is a second derivative after a known blur (variances 0.75 and 3.5), and a step's
    energy in it goes as the whole variance to the power -1.5.
    """
    return ((sigma**2 + 3.5) / (sigma**2 + 0.75)) ** 1.5 / 16


def _finest_ratio(sigma: float) -> float:
    """The same for the finest band over the fine one, fitted to sampled steps."""
    return ((sigma**2 + 0.75) / (sigma**2 + 0.19)) ** 1.5


def _at_scale(sigma: float, scale: int) -> float:
    """The blur of an edge after shrinking, which averages pixels and so adds to it."""
    return math.sqrt(sigma**2 + (scale**2 - 1) / 12) / scale


@lru_cache(maxsize=256)
def standard_for(height: int, width: int, sensitivity: int, *, cut_from: int = 0) -> Standard:
    """A crop, `cut_from` a frame with that long side, is judged by its own pixels: as the frame
    would be, or as 720p where the frame is larger.
    """
    factor = (_STRICTER if sensitivity < 5 else _LOOSER) ** (sensitivity - 5)
    usual = _BLUR_SHARE * (
        min(cut_from, 1280) or min(max(height, width), _WIDEST * min(height, width))
    )
    blur = usual * factor
    scales = [scale for scale in SCALES if scale <= min(height, width)]
    plain = scale = 1
    if not cut_from and sensitivity > 1:
        plain = max(s for s in scales if s == 1 or s <= min(blur, usual) / _LEAST_BLUR)
        scale = next((s for s in scales if s >= plain and blur / s <= _MOST_BLUR), scales[-1])
    sigma = math.hypot(_PIXEL_BLUR, min(blur / scale, _MOST_BLUR))
    finest_limit = 0.0
    if sensitivity in _FINEST_BLUR:
        large = max(usual / _AT_1080P, 1)
        finest_limit = _finest_ratio(_at_scale(_FINEST_BLUR[sensitivity] * large, scale))
    second, third = (step_ratio(share * sigma) / step_ratio(sigma) for share in _GRADES)
    limit = step_ratio(sigma) * _POOLING_GAIN / STEP_WEIGHT
    near = _NEAR / min(factor, 1.5) ** 0.5
    return Standard(scale, limit, finest_limit, plain / scale, second, third, near, _PAST**factor)
