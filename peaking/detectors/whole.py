"""Any detector on a whole picture, with one threshold."""

from importlib import import_module
from typing import Any

import numpy as np

from peaking.compute.bands import cell_shape, read_only, split_rows
from peaking.compute.threads import share
from peaking.detectors.scanner import Scanner
from peaking.detectors.susan import Susan

# Module and function of each. Loaded on first use, so that they cost the default ones nothing.
_CLASSIC = {
    "canny": ("canny", "find"),
    "canny-staged": ("canny_staged", "find"),
    "sobel": ("gradient", "find_sobel"),
    "facet": ("gradient", "find_facet"),
}


def even_thresholds(grey: np.ndarray, threshold: float) -> np.ndarray:
    return np.full(cell_shape(*grey.shape), threshold, np.float32)


def find_edges(grey: np.ndarray, detector: str, options: Any) -> np.ndarray:
    """uint8 (height, width) in, bool out."""
    grey = read_only(grey)
    if detector in _CLASSIC:
        module, function = _CLASSIC[detector]
        return getattr(import_module(f"peaking.detectors.{module}"), function)(grey, options) != 0

    thinning = detector == "susan" and options.thin  # which needs the directions
    kind: Any = Scanner if detector == "scanner" else Susan
    finder = kind(grey, even_thresholds(grey, options.threshold), options, as_flags=not thinning)
    share(finder.find, split_rows(len(grey), finder.band_height))
    if thinning:
        from peaking.detectors.thinning import thin

        return thin(finder.edges) != 0
    return finder.edges.view(bool)
