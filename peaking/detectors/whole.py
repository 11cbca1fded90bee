"""Any detector on a whole picture, with one threshold."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from peaking.compute.bands import cell_shape, read_only, split_rows
from peaking.compute.threads import share
from peaking.detectors.scanner import Scanner
from peaking.detectors.susan import Susan

# Module and functions of each. Loaded on first use, so that they cost the default ones nothing.
_CLASSIC = {
    "canny": ("canny", "find", "stages"),
    "canny-staged": ("canny_staged", "find", "stages"),
    "sobel": ("gradient", "find_sobel", "sobel_stages"),
    "facet": ("gradient", "find_facet", "facet_stages"),
}


class Classic(NamedTuple):
    find: Callable[[np.ndarray, Any], np.ndarray]
    stages: Callable[[np.ndarray, Any], dict[str, np.ndarray]]


def classic(detector: str) -> Classic:
    module, *functions = _CLASSIC[detector]
    loaded = import_module(f"peaking.detectors.{module}")
    return Classic(*(getattr(loaded, name) for name in functions))


def even_thresholds(grey: np.ndarray, threshold: float) -> np.ndarray:
    return np.full(cell_shape(*grey.shape), threshold, np.float32)


def find_edges(grey: np.ndarray, detector: str, options: Any) -> np.ndarray:
    """uint8 (height, width) in, bool out."""
    grey = read_only(grey)
    if detector in _CLASSIC:
        return classic(detector).find(grey, options) != 0

    if detector == "susan" and options.corners:
        from peaking.detectors.corners import find_corners

        x, y = find_corners(grey, options.threshold, options.similarity == "smooth").T
        corners = np.zeros(grey.shape, bool)
        corners[y, x] = True
        return corners

    thinning = detector == "susan" and options.thin  # which needs the directions
    kind: Any = Scanner if detector == "scanner" else Susan
    finder = kind(grey, even_thresholds(grey, options.threshold), options, as_flags=not thinning)
    share(finder.find, split_rows(len(grey), finder.band_height))
    if thinning:
        from peaking.detectors.thinning import thin

        return thin(finder.edges) != 0
    return finder.edges.view(bool)
