"""All that a window shows: the picture, the meter, the status line, messages and the help."""

from dataclasses import dataclass

import numpy as np

from peaking.geometry import Box
from peaking.settings import Settings
from peaking.view.composer import Composer
from peaking.view.exposure import legend_sprite
from peaking.view.help import HelpRow, help_pages
from peaking.view.meter import Meter, draw_meter
from peaking.view.scaling import Area, Size, Spot, fitted, size_of
from peaking.view.scene import Scene
from peaking.view.status import Status, bar_height, status_bar
from peaking.view.text import (
    ACCENT,
    WARNING,
    Sprite,
    draw_outline,
    label_sprite,
    shortened,
    ui_scale,
)

_BACKDROP = 10
_ROOM_FOR_PANELS = 540


@dataclass(frozen=True)
class Overlay:
    """What is shown beside and over the picture."""

    settings: Settings
    status: Status
    meter: Meter
    help_rows: tuple[HelpRow, ...] = ()
    help_page: int | None = None
    dragged: Box | None = None  # in the window's pixels


def size_with_bar(picture: Size) -> Size:
    """The window that shows a picture of this size pixel for pixel."""
    sizes = ((picture[0], picture[1] + extra) for extra in range(1, 512))
    return next(size for size in sizes if size[1] - bar_height(ui_scale(*size)) >= picture[1])


class Screen:
    """Draws into one buffer, which each call reuses."""

    def __init__(self) -> None:
        self.help_page_count = 1
        self._composer = Composer()
        self._canvas = np.empty((0, 0, 3), np.uint8)
        self._place = Box(0, 0, 1, 1)

    def draw(self, scene: Scene | None, overlay: Overlay, size: Size) -> np.ndarray:
        if size_of(self._canvas) != size:
            self._canvas = np.empty((size[1], size[0], 3), np.uint8)
        scale = ui_scale(*size)
        split = max(1, size[1] - bar_height(scale))
        stage = self._canvas[:split]
        bar = status_bar(overlay.status, overlay.settings, size[0], scale)
        self._canvas[split:] = bar[: size[1] - split]
        if scene:
            self._draw_picture(stage, scene)
            self._draw_aids(stage, scene, overlay, scale)
        else:
            stage.fill(_BACKDROP)
        self._draw_messages(stage, overlay, scale)
        return self._canvas

    def locate(self, x: int, y: int) -> Spot:
        """The place in the frame that is nearest to a pixel of the window."""
        place, shown = self._place, self._composer.shown
        across = min(max((x + 0.5 - place.x) / place.width, 0), 1)
        down = min(max((y + 0.5 - place.y) / place.height, 0), 1)
        return min(1, shown.x + across * shown.width), min(1, shown.y + down * shown.height)

    def area(self, box: Box) -> Area:
        far_corner = self.locate(box.x + box.width, box.y + box.height)
        return Area.between(self.locate(box.x, box.y), far_corner)

    def _draw_picture(self, stage: np.ndarray, scene: Scene) -> None:
        room = size_of(stage)
        width, height = fitted(size_of(scene.frame), room)
        x, y = (room[0] - width) // 2, (room[1] - height) // 2
        self._place = Box(x, y, width, height)
        for margin in (stage[:y], stage[y + height :], stage[:, :x], stage[:, x + width :]):
            margin.fill(_BACKDROP)
        target = stage[self._place.slices]
        if target.flags.c_contiguous:
            self._composer.draw(scene, (width, height), target)
        else:
            target[:] = self._composer.draw(scene, (width, height))

    def _draw_aids(self, stage: np.ndarray, scene: Scene, overlay: Overlay, scale: float) -> None:
        if overlay.dragged:
            draw_outline(stage, overlay.dragged, ACCENT)
        if self._place.width >= _ROOM_FOR_PANELS * scale and self._place.height >= len(stage) // 2:
            stage = stage[self._place.slices]  # in line with the histogram
        margin = round(14 * scale)
        if scene.settings.false_color and not scene.settings.edges_only:
            legend = legend_sprite(scale)
            above_meter = round(126 * scale) if scene.settings.meter else 0
            legend.stamp(stage, margin, max(0, len(stage) - margin - legend.height - above_meter))
        if scene.settings.meter:
            draw_meter(stage, overlay.meter, "region" if scene.region else "whole frame", scale)

    def _draw_messages(self, stage: np.ndarray, overlay: Overlay, scale: float) -> None:
        status, room = overlay.status, size_of(stage)
        if status.trouble:
            stage >>= 2  # a stale picture must not pass for a live one
            size = round(26 * scale)
            words = shortened(status.trouble, size, room[0] - 2 * size)
            _centre(label_sprite(words[:1].upper() + words[1:], size, WARNING), stage)
        if overlay.help_page is not None:
            pages = help_pages(overlay.help_rows, room, scale)
            self.help_page_count = len(pages)
            _centre(pages[min(overlay.help_page, len(pages) - 1)], stage)
        if status.notice:
            size = round(16 * scale)
            label = label_sprite(shortened(status.notice, size, room[0] - 2 * size), size)
            label.stamp(stage, (room[0] - label.width) // 2, room[1] - label.height - size)


def _centre(sprite: Sprite, canvas: np.ndarray) -> None:
    x, y = (canvas.shape[1] - sprite.width) // 2, (canvas.shape[0] - sprite.height) // 2
    sprite.stamp(canvas, max(0, x), max(0, y))
