"""Any detector on a whole picture, with one threshold."""

from importlib import import_module
from typing import Any

import numpy as np

from peaking.compute.bands import cell_shape, read_only, split_rows
from peaking.compute.threads import share
from peaking.detectors import scanner, susan

# Loaded on first use, so that they cost the default detectors nothing.
_CLASSIC = {
    "canny": ("canny", "find"),
    "canny-staged": ("canny_staged", "find"),
    "sobel": ("gradient", "find_sobel"),
    "facet": ("gradient", "find_facet"),
}


def even_thresholds(grey: np.ndarray, threshold: float) -> np.ndarray:
    return np.full(cell_shape(*grey.shape), threshold, np.float32)


def find_edges(
    grey: np.ndarray, detector: str, options: Any, *, as_flags: bool = False
) -> np.ndarray:
    """uint8 (h, w) in; a map that is not 0 on edges out, of bool if `as_flags`.

    The scanner and SUSAN otherwise give the way that each edge runs.
    """
    grey = read_only(grey)
    if detector in _CLASSIC:
        module, function = _CLASSIC[detector]
        edges = getattr(import_module(f"peaking.detectors.{module}"), function)(grey, options)
        return edges != 0 if as_flags else edges

    kernel: Any = scanner if detector == "scanner" else susan
    thresholds, edges = even_thresholds(grey, options.threshold), np.empty_like(grey)
    thinning = detector == "susan" and options.thin

    def find(band: tuple[int, int]) -> None:
        kernel.find_band(grey, thresholds, band, options, edges)
        if as_flags and not thinning:
            rows = edges[band[0] : band[1]]
            np.not_equal(rows, 0, out=rows.view(bool))

    share(find, split_rows(len(grey), kernel.band_height(options)))
    if thinning:
        from peaking.detectors.thinning import thin

        return thin(edges) != 0 if as_flags else thin(edges)
    return edges.view(bool) if as_flags else edges
