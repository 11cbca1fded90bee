"""SUSAN edges (Smith and Brady, IJCV 23(1), 1997)."""

import numpy as np

from peaking.compute.bands import stride_of
from peaking.compute.threads import scratch
from peaking.detectors.parameters import SusanOptions
from peaking.detectors.susan.area import HARD, SMOOTH
from peaking.detectors.susan.respond import HALO, susan_band

_BAND_ROWS = 96


def geometric_threshold(options: SusanOptions) -> int:
    """g: areas below it respond. At 3/4, the small mask cannot see a straight step."""
    small = options.masks == "small"
    neighbours = 8 if small else 36
    weak = small if options.weak is None else options.weak
    return neighbours if weak else 3 * neighbours // 4


class Susan:
    """Writes `edges`, a band at a time. `thresholds` has a figure for each cell.

    `drop_specks` keeps only pixels with two responding neighbours, as lines have and noise lacks.
    """

    band_height = _BAND_ROWS

    def __init__(
        self,
        grey: np.ndarray,
        thresholds: np.ndarray,
        options: SusanOptions,
        *,
        drop_specks: bool = False,
        as_flags: bool = False,
    ) -> None:
        self.edges: np.ndarray = np.empty(grey.shape, np.uint8)
        self._planes = grey, thresholds
        self._size = (_BAND_ROWS + 2 * HALO + 3) * stride_of(grey.shape[1])
        # At half the threshold, 36 smooth similarities still fall short of 1 by under 1 in all.
        curve = (SMOOTH, 0.5) if options.similarity == "smooth" else (HARD, 1.0)
        small = options.masks == "small"
        self._rules = (
            *curve,
            small,
            geometric_threshold(options),
            options.suppress,
            drop_specks,
            as_flags,
        )

    def find(self, band: tuple[int, int]) -> np.ndarray:
        """Returns the padded responses, which last until this thread's next band."""
        pixels = scratch("pixels", self._size, np.uint8)
        responses = scratch("susan responses", self._size, np.uint8)
        directions = scratch("susan directions", self._size, np.uint8)
        susan_band(*self._planes, *band, *self._rules, pixels, responses, directions, self.edges)
        return responses
