"""How each detector is run for focus peaking, on the cells that the verdict leaves open."""

import math
from functools import cache

import numpy as np

from peaking.detectors.parameters import MOST_SPACING, ScannerOptions, SusanOptions, options_for
from peaking.detectors.scanner import Scanner
from peaking.detectors.susan import Susan
from peaking.detectors.whole import find_edges
from peaking.focus.budget import Level
from peaking.focus.noise import TONES, WHITE_FINE
from peaking.focus.verdict import DetectorNeeds, Verdict
from peaking.settings import Settings

# The scanner also follows edges into doubtful cells, and lets each chain decide. The others
# have no chains, and light a whole cell or none of it, so they ask for a little more.
_WITH_CHAINS = DetectorNeeds(least_sharpness=0.77, noise_sigmas=1.0)
_WITHOUT_CHAINS = DetectorNeeds(least_sharpness=1.08, noise_sigmas=2.0)
_CLASSIC_SIGMAS, _CLASSIC_LEAST = 1.5, 6.0

_scanner_options, _susan_options = cache(ScannerOptions), cache(SusanOptions)


class _Classic:
    """A detector that takes one threshold, and has done the whole frame as one band."""

    def __init__(self, grey: np.ndarray, detector: str, noise: np.ndarray) -> None:
        sigma = math.sqrt(noise[:TONES].mean() / WHITE_FINE)
        options = options_for(detector, threshold=max(_CLASSIC_SIGMAS * sigma, _CLASSIC_LEAST))
        self.edges, self.band_height = find_edges(grey, detector, options).view(np.uint8), len(grey)

    def find(self, band: tuple[int, int]) -> None:
        pass


Finder = Scanner | Susan | _Classic


def detector_needs(detector: str) -> DetectorNeeds:
    return _WITH_CHAINS if detector == "scanner" else _WITHOUT_CHAINS


def finder_for(
    grey: np.ndarray, verdict: Verdict, noise: np.ndarray, settings: Settings, level: Level
) -> Finder:
    masks = "small" if level.small_masks else settings.masks
    if settings.detector == "scanner":
        options = _scanner_options(
            masks=masks, spacing=min(settings.spacing * level.spacing, MOST_SPACING)
        )
        return Scanner(
            grey,
            verdict.thresholds,
            options,
            starts=verdict.starts,
            votes=verdict.votes,
            as_flags=True,
        )
    if settings.detector == "susan":
        susan = _susan_options(masks=masks, similarity=settings.similarity)
        return Susan(grey, verdict.thresholds, susan, drop_specks=True)
    return _Classic(grey, settings.detector, noise)
