"""Make the clips in recordings/ from the demo scene, with the true focus of each frame.

Usage: python tools/make_recordings.py [FOLDER]
"""

import argparse
import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from peaking.sources.demo import SUBJECTS, DemoScene
from peaking.sources.ffmpeg import av

FRAME_RATE = 30


@dataclass(frozen=True)
class Clip:
    focus: list[float]  # by frame; DemoScene.blur_map gives the true blur for each
    noise: float  # sigma in grey levels, before encoding
    brightness: float
    quantiser: int  # H.264's; noise survives only where its step is near the noise's sigma


def pull(*stops: float, moving: int, resting: int) -> list[float]:
    """Focus positions that rest on each stop, and move evenly to the next."""
    positions = [stops[0]] * resting
    for stop in stops[1:]:
        positions += [*np.linspace(positions[-1], stop, moving + 2)[1:-1], *[stop] * resting]
    return [round(float(position), 4) for position in positions]


CLIPS = {
    "focus-pull.mp4": Clip(
        pull(
            *(SUBJECTS[name] for name in ("lemons", "menu", "fern", "city")), moving=12, resting=6
        ),
        noise=1.5,
        brightness=1.0,
        quantiser=20,
    ),
    "dim-noisy.mp4": Clip(
        pull(SUBJECTS["menu"], moving=0, resting=15), noise=4.0, brightness=0.35, quantiser=23
    ),
    "nothing-in-focus.mp4": Clip(
        pull(0.0, 0.03, moving=18, resting=6), noise=1.5, brightness=1.0, quantiser=20
    ),
}


def write_clip(path: Path, clip: Clip, scene: DemoScene) -> None:
    # One quality for every frame, and one thread, so that each run gives the same file.
    options = {
        "qp": str(clip.quantiser),
        "preset": "slow",
        "tune": "grain",
        "x264-params": "ipratio=1:bframes=0:threads=1",
    }
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libx264", rate=FRAME_RATE, options=options)
        assert isinstance(stream, av.VideoStream)
        stream.width, stream.height = scene.size
        stream.pix_fmt = "yuv420p"
        # The conversion from BGR is BT.601's; unless told, players assume BT.709 at this size.
        stream.codec_context.colorspace = 6
        for index, focus in enumerate(clip.focus):
            image = scene.render(focus, index, clip.noise, clip.brightness)
            container.mux(stream.encode(av.VideoFrame.from_ndarray(image, format="bgr24")))
        container.mux(stream.encode(None))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    default = Path(__file__).resolve().parent.parent / "recordings"
    parser.add_argument("folder", nargs="?", type=Path, default=default)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    scene = DemoScene()
    for name, clip in CLIPS.items():
        write_clip(folder / name, clip, scene)
        print(f"{name}: {len(clip.focus)} frames, {(folder / name).stat().st_size:,} bytes")
    truth = {name: asdict(clip) for name, clip in CLIPS.items()}
    (folder / "truth.json").write_text(json.dumps(truth, indent=1) + "\n")


if __name__ == "__main__":
    main()
