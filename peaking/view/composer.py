"""From a frame to the finished picture: the view of it, the highlights and the aids."""

from dataclasses import replace

import cv2
import numpy as np

from peaking.colours import Bgr
from peaking.focus.analyser import Analyser
from peaking.focus.budget import Effort
from peaking.geometry import Box
from peaking.settings import Settings
from peaking.view.exposure import draw_histogram, draw_zebra, false_colour
from peaking.view.highlights import Highlighter
from peaking.view.magnifier import Magnifier, Viewport, aim
from peaking.view.picture import PictureView
from peaking.view.scaling import Area, Size, resized, size_of
from peaking.view.scene import Scene
from peaking.view.text import ACCENT, INK, draw_label, draw_outline, ui_scale


class Composer:
    """Draws the frames of one stream for one output. It needs no window."""

    def __init__(self) -> None:
        self.shown = Area()  # the part of the frame that the last picture showed
        self._analyser = Analyser()
        self._highlighter = Highlighter()
        self._magnifier = Magnifier()
        self._whole_view = PictureView()
        self._magnified_view = PictureView()

    def compose(
        self,
        frame: np.ndarray,
        settings: Settings,
        size: Size | None = None,
        effort: Effort | None = None,
    ) -> np.ndarray:
        """Judge `frame` and return a new picture of `size` (width, height; by default its own)."""
        return self.draw(Scene(frame, settings, self._analyser, effort), size or size_of(frame))

    def draw(self, scene: Scene, size: Size, out: np.ndarray | None = None) -> np.ndarray:
        """The picture with its aids, in `out` (C-contiguous, of `size`) or a new array."""
        settings = scene.settings
        canvas = np.empty((size[1], size[0], 3), np.uint8) if out is None else out
        scale = ui_scale(*size)
        self.shown = Area()
        if settings.magnifier != "full":
            _fill(canvas, scene.frame, settings, self._whole_view)
            self._paint(canvas, scene)
        if settings.magnifier != "off":
            self._magnify(canvas, scene, scale)
        elif scene.region:
            self._outline(canvas, scene.region, ACCENT, scale)
        if settings.histogram:
            draw_histogram(canvas, scene.frame, scale)
        return canvas

    def highlighted(self, scene: Scene) -> np.ndarray:
        """A new full-size picture with the highlights and no aids, as it is saved."""
        picture = self._whole_view.apply(scene.frame, scene.settings)
        canvas = picture.copy() if picture is scene.frame else np.ascontiguousarray(picture)
        self._highlighter.paint(canvas, scene.focus, replace(scene.settings, highlights=True))
        return canvas

    def _paint(self, canvas: np.ndarray, scene: Scene, crop: Box | None = None) -> None:
        settings = scene.settings
        if settings.edges_only and not settings.highlights:
            settings = replace(settings, highlights=True)
        if settings.highlights or settings.corners:
            focus, part = self._magnifier.judge(scene, crop) if crop else (scene.focus, None)
            self._highlighter.paint(canvas, focus, settings, part)

    def _magnify(self, canvas: np.ndarray, scene: Scene, scale: float) -> None:
        inset = scene.settings.magnifier == "inset"
        frame_size, margin = size_of(scene.frame), round(14 * scale)
        viewport = aim(
            frame_size, size_of(canvas), scene.spot, scene.settings.zoom, inset=inset, margin=margin
        )
        place = viewport.place
        if inset:
            self._outline(canvas, Area.of(viewport.crop, frame_size), INK, scale)
        else:
            self.shown = Area.of(viewport.crop, frame_size)._replace(
                width=place.width / viewport.pixel / frame_size[0],
                height=place.height / viewport.pixel / frame_size[1],
            )
            canvas[place.height :] = canvas[:, place.width :] = 0
            canvas[place.slices] = self._enlarged(scene, viewport)
        if scene.region:
            self._outline(canvas, scene.region, ACCENT, scale)
        if inset:
            canvas[place.slices] = self._enlarged(scene, viewport)
            draw_outline(canvas, place, INK)
        size = round(14 * scale)
        x = place.x + place.width - round(2.4 * size) - margin // 2
        draw_label(canvas, f"{scene.settings.zoom}x", x, place.y + margin // 2, size)

    def _enlarged(self, scene: Scene, viewport: Viewport) -> np.ndarray:
        crop = viewport.crop
        native = np.empty((crop.height, crop.width, 3), np.uint8)
        size = crop.width * viewport.pixel, crop.height * viewport.pixel
        pixels = scene.frame[crop.slices]
        _fill(native, pixels, scene.settings, self._magnified_view, stripes=False)
        large = cv2.resize(native, size, interpolation=cv2.INTER_NEAREST)
        if scene.settings.zebra:
            luma = cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY)
            luma = cv2.resize(luma, size, interpolation=cv2.INTER_NEAREST)
            draw_zebra(large, luma, scene.settings.zebra_level)
        self._paint(large, scene, crop)
        return large[: viewport.place.height, : viewport.place.width]

    def _outline(self, canvas: np.ndarray, area: Area, colour: Bgr, scale: float) -> None:
        across, down = canvas.shape[1] / self.shown.width, canvas.shape[0] / self.shown.height
        box = Box(
            round((area.x - self.shown.x) * across), round((area.y - self.shown.y) * down),
            round(area.width * across), round(area.height * down),
        )  # fmt: skip
        draw_outline(canvas, box, colour, max(1, round(1.5 * scale)))


def _fill(
    canvas: np.ndarray,
    pixels: np.ndarray,
    settings: Settings,
    view: PictureView,
    *,
    stripes: bool = True,
) -> None:
    """Everything under the highlights. Exposure is read before the view changes it."""
    zebra = stripes and settings.zebra
    if zebra or not settings.edges_only:
        resized(pixels, size_of(canvas), canvas)
    if zebra or settings.false_color:
        luma = cv2.cvtColor(canvas, cv2.COLOR_BGR2GRAY)
    if settings.edges_only:
        canvas.fill(0)
    elif settings.false_color:
        false_colour(luma, canvas)
    elif (treated := view.apply(canvas, settings)) is not canvas:
        canvas[:] = treated
    if zebra:
        draw_zebra(canvas, luma, settings.zebra_level)
