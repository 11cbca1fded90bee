"""What a sensitivity means for a frame: the size to analyse, and the limits of the verdict."""

import math
from functools import lru_cache
from typing import NamedTuple

from peaking.focus.shrink import SCALES

# At sensitivity 5, the widest blur that counts is this share of the frame's long side...
_BLUR_SHARE = 1 / 1300
# ...added in squares to this many analysed pixels, which even a perfect lens spreads an edge by.
_PIXEL_BLUR = 0.52
_STRICTER, _LOOSER = 1.25, 1.35  # the share's factor for each step below and above 5
# The two bands tell blurs apart best between these sigmas, in analysed pixels.
_LEAST_BLUR, _MOST_BLUR = 0.577, 1.3
# Lines and texture keep more fine energy than a plain step of the same blur, so the verdict
# counts only this much of the coarse energy that a step explains.
_STEP_WEIGHT = 0.6
_WHEN_SHRUNK = 0.5  # the power by which that weight falls with the size
_POOLING_GAIN = 1.19  # the fine band is pooled more tightly, which favours a lone edge by this
# Small print keeps its rhythm when slightly blurred, and with it its ratio. At the strict
# end it must show a still finer band too, as a step of this sigma does, up to 1080p.
_FINEST_BLUR = {1: 0.68, 2: 0.8, 3: 1.0}
_AT_1080P = 1920 * _BLUR_SHARE
_GRADES = (0.8, 0.6)  # the higher grades' widest blurs, as shares of the limit


class Standard(NamedTuple):
    scale: int  # pixels of the frame to one that is analysed
    limit: float  # least fine energy over coarse energy
    step_weight: float
    finest_limit: float  # least finest energy over fine energy; 0 where that is not asked
    faintness: float  # below 1 where a loose sensitivity shrinks the frame, and faint detail too
    second_grade: float  # multiples of the limit
    third_grade: float


def step_ratio(sigma: float) -> float:
    """Fine over coarse energy of a step with Gaussian blur, in analysed pixels.

    Each band is a second derivative after a known blur (variances 0.75 and 3.5), and a step's
    energy in it goes as the whole variance to the power -1.5.
    """
    return ((sigma**2 + 3.5) / (sigma**2 + 0.75)) ** 1.5 / 16


def _finest_ratio(sigma: float) -> float:
    """The same for the finest band over the fine one, fitted to sampled steps."""
    return ((sigma**2 + 0.75) / (sigma**2 + 0.19)) ** 1.5


def _at_scale(sigma: float, scale: int, larger_scale: int) -> float:
    """The blur of an edge after shrinking further, which averages pixels and so adds to it."""
    return math.sqrt((sigma * scale) ** 2 + (larger_scale**2 - scale**2) / 12) / larger_scale


@lru_cache(maxsize=256)
def standard_for(
    height: int, width: int, sensitivity: int, *, cut_from: int = 0, shrinks: int = 0
) -> Standard:
    """`shrinks` goes that many sizes smaller.

    A crop, `cut_from` a frame with that long side, is judged by its own pixels: as the frame
    would be, or as 720p where the frame is larger.
    """
    factor = (_STRICTER if sensitivity < 5 else _LOOSER) ** (sensitivity - 5)
    usual = _BLUR_SHARE * (min(cut_from, 1280) or max(height, width))
    blur = usual * factor
    scales = [scale for scale in SCALES if scale <= min(height, width)]
    plain = full = 1
    if not cut_from and sensitivity > 1:
        plain = max(s for s in scales if s == 1 or s <= min(blur, usual) / _LEAST_BLUR)
        full = next((s for s in scales if s >= plain and blur / s <= _MOST_BLUR), scales[-1])
    sigma = math.hypot(_PIXEL_BLUR, min(blur / full, _MOST_BLUR))

    # A smaller size keeps the same limit in the frame's pixels. It brings blurred texture
    # nearer to the fine band, so all but plain steps must then be sharper.
    scale = scales[min(scales.index(full) + shrinks, len(scales) - 1)]
    sigma = _at_scale(sigma, full, scale)
    step_weight = _STEP_WEIGHT * (full / scale) ** _WHEN_SHRUNK
    finest_limit = 0.0
    if sensitivity in _FINEST_BLUR:
        large = max(usual / _AT_1080P, 1)
        finest_limit = _finest_ratio(_at_scale(_FINEST_BLUR[sensitivity] * large, 1, scale))
    second, third = (step_ratio(share * sigma) / step_ratio(sigma) for share in _GRADES)
    limit = step_ratio(sigma) * _POOLING_GAIN / step_weight
    return Standard(scale, limit, step_weight, finest_limit, plain / full, second, third)
