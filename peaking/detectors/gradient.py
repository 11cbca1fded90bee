"""Sobel and facet detectors: the gradient's length against a given threshold, or Otsu's.

The facet model is from Tymur Krasnopir's report on edges with second-order surface smoothing.
All functions take uint8 (h, w); edges are 255.
"""

import cv2
import numpy as np

from peaking.detectors import slopes
from peaking.detectors.parameters import GradientOptions

_CURVATURE = np.array([[1, -2, 1]] * 3) / 6
_SLOPE = np.array([[-1, 0, 1]] * 3) / 6
_TWIST = np.array([[1, 0, -1], [0, 0, 0], [-1, 0, 1]]) / 4
_LEVEL = np.array([[-1, 2, -1], [2, 5, 2], [-1, 2, -1]]) / 9
_FACET_MASKS = (_CURVATURE, _CURVATURE.T, _TWIST, _SLOPE, _SLOPE.T, _LEVEL)


def find_sobel(grey: np.ndarray, options: GradientOptions) -> np.ndarray:
    return _find(grey, slopes.SOBEL, options.threshold, options.thick)


def find_facet(grey: np.ndarray, options: GradientOptions) -> np.ndarray:
    """Only the fit's two slopes are needed, and six times each is a whole number."""
    return _find(grey, slopes.FACET, options.threshold, options.thick)


def facet_coefficients(grey: np.ndarray) -> np.ndarray:
    """float32 (6, h, w): the least-squares surface through each 3x3 window.

    They are the factors of x², y², xy, x, y and 1, with the origin at the window's centre.
    """
    return np.array(
        [
            cv2.filter2D(grey, cv2.CV_32F, mask, borderType=cv2.BORDER_REPLICATE)
            for mask in _FACET_MASKS
        ]
    )


def sobel_stages(grey: np.ndarray, options: GradientOptions) -> dict[str, np.ndarray]:
    across, down = cv2.spatialGradient(grey, borderType=cv2.BORDER_REPLICATE)
    return _stages(grey, across, down, slopes.SOBEL, options)


def facet_stages(grey: np.ndarray, options: GradientOptions) -> dict[str, np.ndarray]:
    across, down, level = facet_coefficients(grey)[3:]
    fitted = np.clip(np.rint(level), 0, 255).astype(np.uint8)
    return {"fitted surface": fitted, **_stages(grey, across, down, slopes.FACET, options)}


def _find(
    grey: np.ndarray, operator: slopes.Operator, threshold: float | None, thick: bool
) -> np.ndarray:
    if threshold is None:
        # Heights are rounded, so those above a level begin half a level higher.
        heights = slopes.step_heights(grey, operator)
        threshold = cv2.threshold(heights, 0, 255, cv2.THRESH_OTSU, heights)[0] + 0.5
    length = operator.gain * threshold
    return slopes.classify(grey, operator, length, length, ridges_only=not thick)


def _stages(
    grey: np.ndarray,
    across: np.ndarray,
    down: np.ndarray,
    operator: slopes.Operator,
    options: GradientOptions,
) -> dict[str, np.ndarray]:
    scale = 127 / (float(max(np.abs(across).max(), np.abs(down).max())) or 1)
    pictures = {
        "slope across": cv2.convertScaleAbs(across, alpha=scale, beta=128),
        "slope down": cv2.convertScaleAbs(down, alpha=scale, beta=128),
        "gradient": slopes.brightened(slopes.step_heights(grey, operator)),
        "threshold": _find(grey, operator, options.threshold, thick=True),
    }
    if not options.thick:
        pictures["suppression"] = _find(grey, operator, options.threshold, thick=False)
    return pictures
