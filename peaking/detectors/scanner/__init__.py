"""The edge-tracking scanner (Schneider): scan few rows, and follow the edges that they touch."""

import math

import numpy as np

from peaking.compute.bands import CELL, stride_of
from peaking.compute.threads import scratch
from peaking.detectors.parameters import ScannerOptions
from peaking.detectors.scanner.follow import LONGEST_WALK, halo_of, scan_band

_BAND_ROWS = 96
_NO_VOTES = np.zeros((0, 0), np.float32)


class Scanner:
    """Writes `edges`, a band at a time. `thresholds`, `starts` and `votes` are maps of cells.

    `starts` are the thresholds on scan rows, if they differ from those for following. With
    `votes`, a stretch of chain is kept only if those of its cells add up to 0 or more.
    """

    def __init__(
        self,
        grey: np.ndarray,
        thresholds: np.ndarray,
        options: ScannerOptions,
        *,
        starts: np.ndarray | None = None,
        votes: np.ndarray = _NO_VOTES,
        as_flags: bool = False,
    ) -> None:
        # Bands meet at a scan row, so an edge that crosses over is found from both sides.
        unit = math.lcm(options.spacing, CELL)
        self.band_height = -(-_BAND_ROWS // unit) * unit
        self.edges: np.ndarray = np.empty(grey.shape, np.uint8)
        self._planes = grey, thresholds, thresholds if starts is None else starts, votes
        self._rules = options.spacing, options.min_length, options.masks == "small", as_flags
        rows = self.band_height + 2 * halo_of(options.min_length) + CELL
        self._size = rows * stride_of(grey.shape[1])

    def find(self, band: tuple[int, int]) -> np.ndarray:
        """Returns the padded states, which last until this thread's next band."""
        pixels = scratch("pixels", self._size, np.uint8)
        states = scratch("scanner states", self._size, np.uint16)
        kept = scratch("scanner edges", self._size, np.uint8)
        chain = scratch("chain", 2 * LONGEST_WALK + 12, np.int32)
        scan_band(*self._planes, *band, *self._rules, pixels, states, kept, chain, self.edges)
        return states
