"""Draw the pictures of the README and the docs from the demo.

Run `python tools/make_guide_pictures.py [FOLDER]`; the default folder is docs/pictures.
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from peaking.api import edges
from peaking.cli.live_plan import BUDGET_SHARE
from peaking.detectors.parameters import options_for
from peaking.focus.analyser import Analyser
from peaking.focus.budget import Budget
from peaking.frames import as_grey
from peaking.geometry import Box
from peaking.live.keys import help_rows
from peaking.live.warm_up import warm_up
from peaking.settings import DETECTORS, Settings
from peaking.sources.demo import SUBJECTS, DemoCamera, DemoScene
from peaking.view.composer import Composer
from peaking.view.meter import HISTORY, Meter
from peaking.view.scaling import Area, Size
from peaking.view.scene import Scene
from peaking.view.screen import Overlay, Screen, size_with_bar
from peaking.view.sheet import sheet as labelled
from peaking.view.stages import stage_pictures
from peaking.view.status import Status
from peaking.view.text import PANEL, draw_label

Cell = tuple[str, str, dict[str, Any]]  # a label, the subject in focus, and settings

DEMO = DemoScene()
SMALL: Size = (896, 504)
STILL_LIFE = Box(470, 250, 460, 330)
MENU_SPOT = (0.47, 0.47)
MENU_AREA = Area(0.39, 0.36, 0.21, 0.44)
JPEG = (
    cv2.IMWRITE_JPEG_QUALITY, 78, cv2.IMWRITE_JPEG_OPTIMIZE, 1,
    cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444,
)  # fmt: skip
PICTURE_VIEWS = {
    "tone": ("shift", "stretch", "log", "power"),
    "detail": ("blur", "sharpen", "emboss", "edge"),
    "segment": ("threshold", "posterise"),
}


def resting_on(subject: str) -> list[float]:
    return [SUBJECTS[subject]] * 8


def window(
    focus_path: Sequence[float],
    size: Size = SMALL,
    *,
    region: Area | None = None,
    help_page: int | None = None,
    **options: Any,
) -> np.ndarray:
    """The window at the end of a focus path. The ms are measured; the fps are the demo's."""
    settings, analyser, screen, meter = Settings(**options), Analyser(), Screen(), Meter()
    warm_up(settings)
    timer, costs = Budget(None), [0.0]
    for seed, focus in enumerate(focus_path):
        frame = DEMO.render(focus, seed)
        status = Status(
            fps=1 / DemoCamera.frame_time,
            ms=float(np.median(costs)),
            budget_ms=BUDGET_SHARE * 1000 * DemoCamera.frame_time,
            lens=f"focus {focus:.0%}",
        )
        overlay = Overlay(settings, status, meter, help_rows(lens=True, playback=False), help_page)
        with timer.frame():
            scene = Scene(frame, settings, analyser, spot=MENU_SPOT, region=region)
            if settings.meter:
                meter.add(scene.score)
            canvas = screen.draw(scene, overlay, size_with_bar(size))
        costs.append(timer.elapsed_ms)
    return canvas


def sheet(cells: Sequence[Cell], columns: int, size: Size) -> np.ndarray:
    tiles = []
    for label, subject, options in cells:
        tile = Composer().compose(DEMO.render(SUBJECTS[subject]), Settings(**options), size)
        draw_label(tile, label, size=14)
        tiles.append(cv2.copyMakeBorder(tile, 2, 2, 2, 2, cv2.BORDER_CONSTANT, value=PANEL))
    return np.vstack([np.hstack(tiles[at : at + columns]) for at in range(0, len(tiles), columns)])


def pictures() -> Iterator[tuple[str, np.ndarray]]:
    menu = resting_on("menu")
    past_the_menu = np.linspace(SUBJECTS["menu"] - 0.2, SUBJECTS["menu"] + 0.07, HISTORY).tolist()
    yield "demo", window(menu, DEMO.size)
    yield "help", window(menu, help_page=0)
    yield "graded", window(menu, graded=True, grey=True)
    yield "magnifier-inset", window(menu, magnifier="inset", zoom=2)
    yield "magnifier-full", window(menu, magnifier="full", zoom=3)
    yield "meter", window(past_the_menu, region=MENU_AREA, meter=True)
    yield "zebra", window(menu, zebra=True, zebra_level=70, histogram=True)
    yield "false-colour", window(menu, false_color=True, color="cyan")
    yield "edges-only", window(menu, edges_only=True, color="white")
    pull: list[Cell] = [
        (f"focus on the {name}", name, {}) for name in ("mug", "menu", "bottle", "fern")
    ]
    yield "focus-pull", sheet(pull, 2, (560, 315))
    views: list[Cell] = [("untreated", "menu", {"highlights": False})]
    for setting, values in {"grey": (True,), **PICTURE_VIEWS}.items():
        for value in values:
            label = f"--{setting}" if value is True else f"--{setting} {value}"
            views.append((label, "menu", {"highlights": False, setting: value}))
    yield "picture-views", sheet(views, 3, (368, 207))
    yield from detector_sheets()


def detector_sheets() -> Iterator[tuple[str, np.ndarray]]:
    grey = as_grey(DEMO.render(SUBJECTS["menu"])[STILL_LIFE.slices])
    yield "detectors", labelled({name: edges(grey, name) for name in DETECTORS})
    for name in ("scanner", "susan", "canny-staged", "facet"):
        options = options_for(name, threshold=20)
        yield f"stages-{name}", labelled(stage_pictures(grey, name, options))


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, picture in pictures():
        path = folder / f"{name}.jpg"
        path.write_bytes(cv2.imencode(".jpg", picture, JPEG)[1].tobytes())
        print(f"{path}: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent / "docs" / "pictures")
