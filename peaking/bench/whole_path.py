"""The whole way from a file to the screen, beside the Canny viewer that people write themselves."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from peaking.bench.footprint import run_python
from peaking.bench.rates import Frames, Row
from peaking.saving.video import VideoWriter
from peaking.window.probe import why_no_window

_FRAME_TIME = 1 / 30
_MOST_FRAMES = 240


def viewer_costs(frames: Frames, detectors: Sequence[str], count: int) -> Iterator[Row]:
    """Each viewer plays a slow pan over the first frame, as H.264, in a process of its own."""
    is_unseen = why_no_window() or os.environ.get("QT_QPA_PLATFORM") == "offscreen"
    screen = "none" if is_unseen else "full"
    with tempfile.TemporaryDirectory() as folder:
        clip = Path(folder, "replay.mp4")
        with VideoWriter(clip, _FRAME_TIME) as writer:
            for index in range(min(max(count, 2), _MOST_FRAMES) + 1):
                writer.add(np.roll(frames[0], index, axis=1), index * _FRAME_TIME)

        def cost(viewer: str) -> float:
            return float(run_python("-m", "peaking.bench.viewers", viewer, screen, str(clip)))

        canny = cost("cv2.Canny")
        for name, ms in {"cv2.Canny": canny, **{name: cost(name) for name in detectors}}.items():
            yield {"detector": name, "screen": screen, "cpu_ms": ms, "ratio_to_canny": canny / ms}
