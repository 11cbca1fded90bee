"""Turning and mirroring pictures."""

from collections.abc import Sequence

import cv2
import numpy as np

from peaking.sources.request import SourceRequest

_TURNS = {90: cv2.ROTATE_90_CLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_COUNTERCLOCKWISE}


def as_requested(image: np.ndarray, request: SourceRequest) -> np.ndarray:
    """Rotated, then mirrored, and C-contiguous."""
    if request.rotate:
        image = cv2.rotate(image, _TURNS[request.rotate])
    return cv2.flip(image, 1) if request.mirror else np.ascontiguousarray(image)


def as_displayed(image: np.ndarray, matrix: Sequence[int]) -> np.ndarray:
    """Apply a video's 3x3 display matrix, mirroring included, to the nearest quarter turn."""
    # The matrix takes (x, y) to (a x + c y, b x + d y).
    a, b, _, c, d = matrix[:5]
    if abs(b) + abs(c) > abs(a) + abs(d):
        image, a, d = cv2.transpose(image), c, b
    if a < 0 and d < 0:
        return cv2.flip(image, -1)
    if a < 0 or d < 0:
        return cv2.flip(image, 1 if a < 0 else 0)
    return image
