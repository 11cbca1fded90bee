"""OpenCV's Canny detector (Canny, IEEE PAMI 8(6), 1986), with no smoothing before it."""

import cv2
import numpy as np

from peaking.detectors.parameters import USUAL_THRESHOLD, CannyOptions

_SOBEL_GAIN = 4


def find(grey: np.ndarray, options: CannyOptions) -> np.ndarray:
    """uint8 (h, w) in and out: 255 on edges."""
    return _canny(grey, *_thresholds(options))


def stages(grey: np.ndarray, options: CannyOptions) -> dict[str, np.ndarray]:
    """OpenCV hides its steps, so this shows what each of its thresholds lets through."""
    low, high = _thresholds(options)
    return {
        "input": grey,
        "above the low threshold": _canny(grey, low, low),
        "above the high threshold": _canny(grey, high, high),
        "edges": _canny(grey, low, high),
    }


def _thresholds(options: CannyOptions) -> tuple[float, float]:
    step = USUAL_THRESHOLD if options.threshold is None else options.threshold
    return options.low_and_high(_SOBEL_GAIN * step)


def _canny(grey: np.ndarray, low: float, high: float) -> np.ndarray:
    # The true length, so that the threshold means the same at every angle.
    return cv2.Canny(grey, low, high, L2gradient=True)
