"""The detectors by name, and their options. This module loads neither NumPy nor OpenCV."""

from dataclasses import dataclass
from typing import Any

from peaking.detectors.classic_options import (
    USUAL_THRESHOLD,
    CannyOptions,
    GradientOptions,
    StagedCannyOptions,
)
from peaking.options import Checked, Option, check_names, option, options_of

MOST_SPACING = 64
MASKS = ("large", "small")
SIMILARITIES = ("hard", "smooth")


@dataclass(frozen=True)
class ScannerOptions(Checked):
    threshold: float = option(USUAL_THRESHOLD, "Least difference in grey levels.", limits=(0, 255))
    masks: str = option("large", "Size of the masks.", choices=MASKS)
    spacing: int = option(4, "Rows from one scan row to the next.", limits=(1, MOST_SPACING))
    min_length: int = option(4, "Pixels in the shortest chain that is kept.", limits=(1, 100))


@dataclass(frozen=True)
class SusanOptions(Checked):
    threshold: float = option(USUAL_THRESHOLD, "Least difference in grey levels.", limits=(0, 255))
    masks: str = option("large", "Size of the masks.", choices=MASKS)
    similarity: str = option("hard", "Similarity curve.", choices=SIMILARITIES)
    weak: bool | None = option(
        None, "Keep weak responses (by default, with the small mask only).", bool
    )
    suppress: bool = option(True, "Keep only the maximum across each edge.")
    thin: bool = option(False, "Remove specks and spurs, and close gaps.")
    corners: bool = option(False, "Find the corners, and not the edges.")


OPTIONS: dict[str, type] = {
    "scanner": ScannerOptions,
    "susan": SusanOptions,
    "canny": CannyOptions,
    "canny-staged": StagedCannyOptions,
    "sobel": GradientOptions,
    "facet": GradientOptions,
}
_DETECTOR = Option("scanner", "", str, choices=tuple(OPTIONS))


def options_for(detector: str, **values: Any) -> Any:
    """The checked options of a detector; a TypeError or ValueError names what is wrong."""
    _DETECTOR.checked("detector", detector)
    check_names(values, options_of(OPTIONS[detector]), f"{detector} option")
    return OPTIONS[detector](**values)
