"""SUSAN edges (Smith and Brady, IJCV 23(1), 1997)."""

import numpy as np

from peaking.compute.bands import stride_of
from peaking.compute.threads import scratch
from peaking.detectors.options import SusanOptions
from peaking.detectors.susan.area import HARD, SMOOTH
from peaking.detectors.susan.respond import HALO, susan_band

_BAND_ROWS = 64


def band_height(options: SusanOptions) -> int:
    return _BAND_ROWS


def geometric_threshold(options: SusanOptions) -> int:
    """g: areas below it respond. At 3/4, the small mask cannot see a straight step."""
    small = options.masks == "small"
    neighbours = 8 if small else 36
    weak = small if options.weak is None else options.weak
    return neighbours if weak else 3 * neighbours // 4


def find_band(
    grey: np.ndarray,
    thresholds: np.ndarray,
    band: tuple[int, int],
    options: SusanOptions,
    edges: np.ndarray,
) -> np.ndarray:
    """Write one band of `edges`, and return the padded responses that were left behind."""
    size = (band[1] - band[0] + 2 * HALO + 1) * stride_of(grey.shape[1])
    responses = scratch("susan responses", size, np.uint8)
    susan_band(
        grey, thresholds, *band, SMOOTH if options.similarity == "smooth" else HARD,
        options.masks == "small", geometric_threshold(options), options.suppress,
        scratch("pixels", size, np.uint8), responses,
        scratch("susan directions", size, np.uint8), edges,
    )  # fmt: skip
    return responses
