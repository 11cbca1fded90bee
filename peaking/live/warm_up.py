"""Compiling ahead of the frames, so that the wait is never charged to the budget."""

import numpy as np

from peaking.focus.analyser import Analyser
from peaking.settings import Settings
from peaking.view.composer import Composer
from peaking.view.scene import Scene

_SIZE = (1280, 720)


def needs_of(settings: Settings) -> tuple[object, ...]:
    """Settings that are alike in this run the same compiled code."""
    return (
        settings.detector,
        settings.similarity,
        settings.corners,
        settings.highlights,
        settings.magnifier,
    )


def warm_up(settings: Settings) -> None:
    """Judge, score and draw a made-up frame."""
    frame = np.full((_SIZE[1], _SIZE[0], 3), 60, np.uint8)
    frame[300:420, 600:720] = 200
    scene = Scene(frame, settings, Analyser())
    Composer().draw(scene, (640, 360))
    _ = scene.score
