"""Labelled pictures of one size, side by side."""

import math

import cv2
import numpy as np

from peaking.view.text import draw_label

_LEAST_SIDE, _MOST_SIDE = 320, 2048  # of a panel: room for its label, and a sheet that opens
_BACKDROP = 40


def sheet(pictures: dict[str, np.ndarray], *, negative: bool = False) -> np.ndarray:
    """BGR uint8. Each label stands above its picture; `negative` inverts the bool ones."""
    height, width = next(iter(pictures.values())).shape[:2]
    longest = max(height, width)
    zoom = math.ceil(_LEAST_SIDE / longest) if longest <= _MOST_SIDE else _MOST_SIDE / longest
    size = max(1, round(width * zoom)), max(1, round(height * zoom))
    text = max(14, max(size) // 32)
    gap, head = text // 2, 2 * text
    cell = max(size[0], _LEAST_SIDE) + gap, size[1] + head + gap
    columns = 2 if len(pictures) <= 4 else 3 if len(pictures) <= 6 else 4
    rows = math.ceil(len(pictures) / columns)
    page = np.full((rows * cell[1] + gap, columns * cell[0] + gap, 3), _BACKDROP, np.uint8)
    for index, (label, picture) in enumerate(pictures.items()):
        x, y = gap + index % columns * cell[0], gap + index // columns * cell[1]
        if picture.dtype == bool:
            picture = (picture != negative).astype(np.uint8) * np.uint8(255)
        method = cv2.INTER_AREA if zoom < 1 else cv2.INTER_NEAREST
        panel = cv2.resize(picture, size, interpolation=method)
        page[y + head : y + head + size[1], x : x + size[0]] = panel.reshape(*size[::-1], -1)
        draw_label(page, label, x, y, text)
    return page
