"""One frame in, what is in focus out."""

from dataclasses import dataclass

import cv2
import numpy as np

from peaking.focus.budget import Effort
from peaking.geometry import Box
from peaking.settings import Settings


@dataclass(frozen=True)
class Focus:
    """What is sharp in one frame."""

    _marks: np.ndarray
    _detail: np.ndarray

    @property
    def mask(self) -> np.ndarray:
        return self._marks > 0

    @property
    def lit_share(self) -> float:
        return float(self.mask.mean())

    def score(self, region: Box | None = None) -> float:
        """From 0 to 100, rising toward best focus."""
        part = self._detail[region.slices] if region else self._detail
        return min(100.0, float(part.std()))


class Analyser:
    """Judges the frames of one stream. `native` never shrinks them, as the magnifier needs."""

    def __init__(self, *, native: bool = False) -> None:
        self._native = native

    def reset(self) -> None:
        """Forget earlier frames."""

    def analyse(self, frame: np.ndarray, settings: Settings, effort: Effort | None = None) -> Focus:
        grey = cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY)
        low = 275 - 25 * settings.sensitivity
        return Focus(cv2.Canny(grey, low, 2 * low), cv2.Laplacian(grey, cv2.CV_16S))
