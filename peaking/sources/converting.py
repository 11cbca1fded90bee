"""From a decoded video frame to the picture that a player would show."""

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import groupby

import cv2
import numpy as np

from peaking.sources import hdr
from peaking.sources.ffmpeg import av
from peaking.sources.orientation import as_displayed

Timed = tuple[float, av.VideoFrame]
# No real lens or format goes beyond this; a damaged header could ask for any size.
_MOST_STRETCH = 8


class Converter:
    """Makes upright BGR uint8 with square pixels from the frames of one stream."""

    def __init__(self, pixel_aspect: Fraction | None = None) -> None:
        stretch = float(pixel_aspect or 1)
        self._stretch = stretch if 1 / _MOST_STRETCH <= stretch <= _MOST_STRETCH else 1
        self._converter = av.video.reformatter.VideoReformatter()

    def __call__(self, frame: av.VideoFrame, transfer: int = 0) -> np.ndarray:
        """`transfer` is the stream's transfer curve, for frames that do not state their own."""
        transfer = getattr(frame, "color_trc", transfer)
        # PQ spreads its codes so thin that 8 bits would show bands.
        layout = "bgr48le" if transfer == hdr.PQ else "bgr24"
        image: np.ndarray = self._converter.reformat(frame, format=layout).to_ndarray()
        if transfer in (hdr.PQ, hdr.HLG):
            image = hdr.tone_mapped(image, transfer)
        image = self._squared(image)
        if (matrix := frame.side_data.get("DISPLAYMATRIX")) is not None:
            image = as_displayed(image, np.frombuffer(bytes(matrix), np.int32).tolist())
        return image

    def _squared(self, image: np.ndarray) -> np.ndarray:
        """Always by enlarging, so that no detail is lost."""
        height, width = image.shape[:2]
        size = round(width * max(self._stretch, 1)), round(height / min(self._stretch, 1))
        if size == (width, height):
            return image
        return cv2.resize(image, size, interpolation=cv2.INTER_CUBIC)


def deinterlaced(frames: Iterable[Timed]) -> Iterator[Timed]:
    """One frame for each frame, without the combs that would pass for sharp detail."""
    for (interlaced, *_), run in groupby(frames, key=_kind):
        if interlaced:
            yield from _through_bwdif(run)
        else:
            yield from run


def _kind(timed: Timed) -> tuple[bool, int, int, str]:
    frame = timed[1]
    fits_filter = min(frame.width, frame.height) >= 8
    return (
        bool(frame.interlaced_frame) and fits_filter,
        frame.width,
        frame.height,
        frame.format.name,
    )


def _through_bwdif(frames: Iterable[Timed]) -> Iterator[Timed]:
    graph = av.filter.Graph()
    times: deque[float] = deque()  # the filter holds a frame back, and rescales timestamps

    def ready() -> Iterator[Timed]:
        while times:
            try:
                frame = graph.vpull()
            except (BlockingIOError, EOFError):
                return
            yield times.popleft(), frame

    for number, (time, frame) in enumerate(frames):
        if number == 0:
            source = graph.add_buffer(
                width=frame.width, height=frame.height, format=frame.format,
                time_base=Fraction(1, 25),
            )  # fmt: skip
            bwdif = graph.add("bwdif", "mode=send_frame")
            graph.link_nodes(source, bwdif, graph.add("buffersink")).configure()
        times.append(time)
        frame.pts = number
        graph.vpush(frame)
        yield from ready()
    graph.vpush(None)
    yield from ready()
