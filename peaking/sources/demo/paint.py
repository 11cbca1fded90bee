"""Materials, lettering and light for the things in the scene. All is float32 in linear light."""

from collections.abc import Iterable

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

# (x, y of the baseline, size, text, anchor: "l", "m" or "r")
Line = tuple[float, float, float, str, str]


def colour(code: str) -> np.ndarray:
    """Linear BGR for `#rrggbb`. The camera's curve is a square root."""
    return (np.array(list(bytes.fromhex(code[1:]))[::-1], np.float32) / 255) ** 2


def grid(width: int, height: int) -> tuple[np.ndarray, np.ndarray]:
    """x as a row and y as a column, which broadcast to (height, width)."""
    return np.arange(width, dtype=np.float32)[None], np.arange(height, dtype=np.float32)[:, None]


def inside(distance: np.ndarray) -> np.ndarray:
    """The share of a pixel covered by a shape whose outline it is `distance` pixels inside."""
    return np.clip(distance + 0.5, 0, 1)


def tinted(amount: np.ndarray, tint: np.ndarray) -> np.ndarray:
    """(h, w) times a colour. Plane by plane is much quicker than broadcasting over 3 values."""
    return cv2.merge([amount * part for part in tint])


def scaled(picture: np.ndarray, amount: np.ndarray) -> np.ndarray:
    """(h, w, 3) times (h, w)."""
    return picture * cv2.cvtColor(amount, cv2.COLOR_GRAY2BGR)


def coated(picture: np.ndarray, coat: np.ndarray, amount: np.ndarray) -> np.ndarray:
    """`picture` under `amount` (0 to 1) of `coat`, a colour or another picture."""
    return scaled(picture, 1 - amount) + (
        tinted(amount, coat) if coat.ndim == 1 else scaled(coat, amount)
    )


def cut_out(picture: np.ndarray, opacity: np.ndarray) -> np.ndarray:
    """BGRA with the colour multiplied by the opacity."""
    return cv2.merge([*(plane * opacity for plane in cv2.split(picture)), opacity])


def mottle(seed: int, width: int, height: int, across: float, down: float) -> np.ndarray:
    """Smooth noise of spread near 1, with spots of about `across` by `down` pixels."""
    shape = (int(height / down) + 2, int(width / across) + 2)
    spots = np.random.default_rng(seed).standard_normal(shape, np.float32)
    return cv2.resize(spots, (width, height), interpolation=cv2.INTER_CUBIC)


def lettering(width: int, height: int, lines: Iterable[Line]) -> np.ndarray:
    """Ink cover from 0 to 1. Pillow's own font is the same everywhere; OpenCV's is not."""
    sheet = Image.new("L", (width, height))
    pen = ImageDraw.Draw(sheet)
    for x, y, size, text, anchor in lines:
        pen.text((x, y), text, 255, ImageFont.load_default(size), anchor + "s")
    return np.asarray(sheet, np.float32) / 255


def strokes(sheet: np.ndarray, points: np.ndarray, shade: int, thickness: int = 0) -> None:
    """Draw a smooth line through (n, 2) points on a uint8 sheet; with no thickness, fill it."""
    fixed = [np.round(points * 16).astype(np.int32)]
    if thickness:
        cv2.polylines(sheet, fixed, False, (shade,), thickness, cv2.LINE_AA, 4)
    else:
        cv2.fillPoly(sheet, fixed, (shade,), cv2.LINE_AA, 4)


def lit(surface: np.ndarray, right: np.ndarray, down: np.ndarray, gloss: float) -> np.ndarray:
    """A surface under a warm lamp at the upper left and the blue dusk behind it.

    `right` and `down` are those parts of its unit normal.
    """
    front = np.sqrt(np.maximum(1 - right * right - down * down, 0))
    key = np.maximum(-0.62 * right - 0.42 * down + 0.66 * front, 0)
    rim = (1 - front) ** 2 * np.clip(0.45 + 0.55 * right - 0.5 * down, 0, 1)
    light = tinted(key * np.sqrt(key) + 0.07, colour("#fff0d8")) + tinted(rim, colour("#7fa4d6"))
    glint = np.exp(-np.minimum(((right + 0.45) / 0.1) ** 4 + ((down + 0.2) / 0.26) ** 4, 30))
    shine = tinted(glint * gloss, colour("#fff2dc")) + tinted(rim * gloss, colour("#5c7fae"))
    return surface * light + shine
