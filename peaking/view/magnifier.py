"""Which pixels the magnifier shows, where it goes, and its own verdict on them."""

import math
from typing import NamedTuple

import numpy as np

from peaking.focus.analyser import Analyser, Focus
from peaking.geometry import Box
from peaking.view.scaling import Size, Spot, size_of
from peaking.view.scene import Scene

_INSET_SHARE = (0.36, 0.46)
# A few dozen pixels are too few to measure noise on, so some of their surroundings are judged too.
_LEAST_JUDGED = 256
_JUDGED_MARGIN = 8


class Viewport(NamedTuple):
    """`crop` of the frame is shown in `place` on the canvas, each pixel `pixel` wide and high."""

    crop: Box
    place: Box
    pixel: int


def aim(frame: Size, canvas: Size, spot: Spot, zoom: int, *, inset: bool, margin: int) -> Viewport:
    """The zoom counts from the frame's pixels, or from the view where that is already larger."""
    pixel = round(zoom * max(1.0, canvas[0] / frame[0]))
    room = canvas
    if inset:
        room = math.ceil(canvas[0] * _INSET_SHARE[0]), math.ceil(canvas[1] * _INSET_SHARE[1])
    wanted = math.ceil(room[0] / pixel), math.ceil(room[1] / pixel)
    crop = _around(spot[0] * frame[0], spot[1] * frame[1], wanted, frame)
    width, height = min(room[0], crop.width * pixel), min(room[1], crop.height * pixel)
    if not inset:
        return Viewport(crop, Box(0, 0, width, height), pixel)
    margin = min(margin, (canvas[0] - width) // 2, (canvas[1] - height) // 2)
    x = canvas[0] - margin - width
    covers_crop = (crop.x + crop.width) / frame[0] > x / canvas[0] and (
        crop.y / frame[1] < (margin + height) / canvas[1]
    )
    return Viewport(crop, Box(margin if covers_crop else x, margin, width, height), pixel)


class Magnifier:
    """Judges a part of each frame at its native size."""

    def __init__(self) -> None:
        self._analyser = Analyser()
        self._last: tuple[Scene, Box, Focus] | None = None

    def judge(self, scene: Scene, crop: Box) -> tuple[Focus, Box]:
        """The verdict on the pixels around `crop`, and where `crop` lies among them."""
        size = (
            max(_LEAST_JUDGED, crop.width + 2 * _JUDGED_MARGIN),
            max(_LEAST_JUDGED, crop.height + 2 * _JUDGED_MARGIN),
        )
        centre = crop.x + crop.width / 2, crop.y + crop.height / 2
        judged = _around(*centre, size, size_of(scene.frame))
        if not self._last or self._last[0] is not scene or self._last[1] != judged:
            if scene.is_cut or not self._last or self._last[1] != judged:
                self._analyser = Analyser(cut_from=max(size_of(scene.frame)))
            focus = self._analyser.analyse(scene.frame[judged.slices], scene.settings, scene.effort)
            self._last = scene, judged, focus
        return self._last[2], crop._replace(x=crop.x - judged.x, y=crop.y - judged.y)


def _around(x: float, y: float, size: Size, frame: Size) -> Box:
    width, height = min(size[0], frame[0]), min(size[1], frame[1])
    left = int(np.clip(round(x - width / 2), 0, frame[0] - width))
    top = int(np.clip(round(y - height / 2), 0, frame[1] - height))
    return Box(left, top, width, height)
