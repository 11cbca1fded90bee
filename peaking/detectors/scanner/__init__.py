"""The edge-tracking scanner (Schneider): scan few rows, and follow the edges that they touch."""

import math

import numpy as np

from peaking.compute.bands import CELL, stride_of
from peaking.compute.threads import scratch
from peaking.detectors.options import ScannerOptions
from peaking.detectors.scanner.follow import LONGEST_WALK, halo_of, scan_band

NO_VOTES = np.zeros((0, 0), np.float32)
_BAND_ROWS = 64
# Thresholds for focus lie near the noise, so a chain must start from a clearer edge than that.
_SEEDING = 1.5


def band_height(options: ScannerOptions) -> int:
    """Bands meet at a scan row, so an edge that crosses over is found from both sides."""
    unit = math.lcm(options.spacing, CELL)
    return -(-_BAND_ROWS // unit) * unit


def find_band(
    grey: np.ndarray,
    thresholds: np.ndarray,
    band: tuple[int, int],
    options: ScannerOptions,
    edges: np.ndarray,
    votes: np.ndarray = NO_VOTES,
) -> np.ndarray:
    """Write one band of `edges`, and return the padded states that were left behind.

    With `votes` for each cell, a stretch of chain is kept only if its votes add up to 0 or more.
    """
    size = (band[1] - band[0] + 2 * halo_of(options.min_length) + CELL) * stride_of(grey.shape[1])
    states = scratch("scanner states", size, np.uint16)
    scan_band(
        grey, thresholds, votes, *band, options.spacing, options.min_length,
        options.masks == "small", _SEEDING if votes.size else 1.0, scratch("pixels", size, np.uint8), states,
        scratch("chain", 2 * LONGEST_WALK + 12, np.int32), edges,
    )  # fmt: skip
    return states
