"""How each detector is run for focus peaking, on the cells that the verdict leaves open."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from peaking.detectors import scanner, susan
from peaking.detectors.options import ScannerOptions, SusanOptions, options_for
from peaking.detectors.whole import find_edges
from peaking.focus.budget import Level
from peaking.focus.noise import TONES, WHITE_FINE
from peaking.focus.verdict import CLEARLY_SOFT, Appetite, Verdict
from peaking.settings import Settings

Band = tuple[int, int]

# The scanner also enters doubtful cells, and lets each chain decide. The others have no chains,
# and light a whole cell or none of it, so they ask for a little more.
_SCANNER = Appetite(least_sharpness=CLEARLY_SOFT, noise_sigmas=1.0)
_SUSAN = Appetite(least_sharpness=1.12, noise_sigmas=2.0)
_CLASSIC_SIGMAS, _CLASSIC_LEAST = 1.5, 6.0


class Search(NamedTuple):
    """One detector, ready for one frame."""

    edges: np.ndarray
    band_height: int
    find_band: Callable[[Band], object]  # fills in those rows of `edges`


def appetite_of(detector: str) -> Appetite:
    return _SCANNER if detector == "scanner" else _SUSAN


def prepare(
    grey: np.ndarray, verdict: Verdict, noise: np.ndarray, settings: Settings, level: Level
) -> Search:
    if settings.detector not in ("scanner", "susan"):
        sigma = math.sqrt(noise[:TONES].mean() / WHITE_FINE)
        threshold = min(max(_CLASSIC_SIGMAS * sigma, _CLASSIC_LEAST), 255)
        options = options_for(settings.detector, threshold=threshold)
        return Search(find_edges(grey, settings.detector, options), len(grey), lambda band: None)

    options, edges = _options(settings, level), np.empty_like(grey)
    if settings.detector == "susan":
        return Search(
            edges,
            susan.band_height(options),
            lambda band: susan.find_band(grey, verdict.thresholds, band, options, edges),
        )
    return Search(
        edges,
        scanner.band_height(options),
        lambda band: scanner.find_band(
            grey, verdict.thresholds, band, options, edges, verdict.votes
        ),
    )


@lru_cache(maxsize=32)
def _options(settings: Settings, level: Level) -> Any:
    masks = "small" if level.small_masks else settings.masks
    if settings.detector == "susan":
        return SusanOptions(masks=masks)
    spacing = min(settings.spacing * level.spacing, 64)
    return ScannerOptions(masks=masks, spacing=spacing)
