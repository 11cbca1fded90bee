"""Painting the highlights, at any size."""

import cv2
import numpy as np

from peaking.colours import AUTO, to_bgr
from peaking.focus.analyser import Focus
from peaking.geometry import Box
from peaking.settings import Settings


class Highlighter:
    """Paints the highlights of one stream."""

    def paint(
        self, canvas: np.ndarray, focus: Focus, settings: Settings, crop: Box | None = None
    ) -> None:
        """Paint in place. `canvas` shows `crop` of the frame (by default all), at any scale."""
        if settings.highlights:
            mask = focus.mask[crop.slices] if crop else focus.mask
            size = canvas.shape[1::-1]
            lit = cv2.resize(mask.view(np.uint8) * 255, size, interpolation=cv2.INTER_AREA) > 0
            canvas[lit] = to_bgr("red" if settings.color == AUTO else settings.color)
