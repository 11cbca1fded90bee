"""The public Python interface."""

from dataclasses import dataclass
from typing import Any, Self

import cv2
import numpy as np

from peaking.focus.analyser import Analyser, Focus
from peaking.settings import Settings
from peaking.view.highlights import Highlighter


@dataclass(frozen=True)
class Result:
    image: np.ndarray
    _focus: Focus

    @property
    def mask(self) -> np.ndarray:
        return self._focus.mask

    @property
    def score(self) -> float:
        return self._focus.score()

    @property
    def lit_share(self) -> float:
        return self._focus.lit_share


class Peaker:
    def __init__(self, detector: str = "scanner", **options: Any) -> None:
        self._settings = Settings(detector=detector, **options)
        self._analyser, self._highlighter = Analyser(), Highlighter()

    @classmethod
    def _from_settings(cls, settings: Settings) -> Self:
        return cls(**vars(settings))

    def reset(self) -> None:
        self._analyser.reset()

    def process(self, frame: np.ndarray) -> Result:
        focus, image = self._analyser.analyse(frame, self._settings), frame.copy()
        self._highlighter.paint(image, focus, self._settings)
        return Result(image, focus)


def peak(frame: np.ndarray, detector: str = "scanner", **options: Any) -> Result:
    return Peaker(detector, **options).process(frame)


def edges(grey: np.ndarray, threshold: float = 20) -> np.ndarray:
    return cv2.Canny(grey, 2 * threshold, 4 * threshold) > 0
