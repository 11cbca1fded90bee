"""Encoding timed pictures into a video file."""

from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Self, cast

import cv2
import numpy as np

from peaking.errors import PeakingError
from peaking.saving.files import write_error
from peaking.saving.video_formats import format_for
from peaking.sources.ffmpeg import av

# Every common frame rate, 24000/1001 included, is a whole number of these ticks.
_TICK = Fraction(1, 120_000)
# No B-frames: with uneven timing, they make MP4 players cut off the last frames.
_FOR_QUALITY = {
    "libx264": {"preset": "veryfast", "crf": "17", "bf": "0"},
    "libvpx-vp9": {"deadline": "good", "cpu-used": "5", "crf": "24", "b": "0", "row-mt": "1"},
}
# No look-ahead: a frame that waits inside the encoder is lost in a crash.
_FOR_LIVE = {
    "libx264": {"preset": "ultrafast", "tune": "zerolatency", "crf": "20", "g": "60"},
    "libvpx-vp9": {
        "deadline": "realtime", "cpu-used": "8", "lag-in-frames": "0", "crf": "28", "b": "0",
        "row-mt": "1", "g": "60",
    },
}  # fmt: skip
_MASK_QUALITY = {"crf": "4"}
# FFmpeg's numbers. The BT.601 matrix is also what readers assume when they ignore the tag.
_BT709, _BT601, _LIMITED_RANGE = 1, 6, 1
# SWS_AREA keeps thin lines; without SWS_ACCURATE_RND, greys come out darker and greener.
_AREA_ROUNDED = 0x20 | 0x40000


class VideoWriter:
    """The first picture sets the size; later ones of another size are fitted into it.

    `path` gives the format and names the file in errors; the data goes to `draft` if given.
    """

    def __init__(
        self, path: Path, frame_time: float, *,
        draft: Path | None = None, live: bool = False, masks: bool = False,
    ) -> None:  # fmt: skip
        self.format = format_for(path, live=live)
        self._path = path
        options = {"fflags": "+bitexact"}  # no random IDs: the same input gives the same bytes
        if live:
            options |= {"flush_packets": "1", **(self.format.crash_proof or {})}
        elif self.format.container in ("mp4", "mov"):
            options["movflags"] = "faststart"
        self.container = av.open(
            f"file:{draft or path}", "w", self.format.container, container_options=options
        )
        rate = Fraction(1 / frame_time).limit_denominator(1001)
        self._tick = 1 / rate if self.format.fixed_rate else _TICK
        self._frame_ticks = max(1, round(frame_time / self._tick))
        # Matroska counts in milliseconds, and two frames must not share one.
        self._least_ticks = max(1, round(Fraction(1, 1000) / self._tick))
        settings = dict((_FOR_LIVE if live else _FOR_QUALITY).get(self.format.codec, {}))
        if masks and settings:
            settings |= _MASK_QUALITY
        stream = self.container.add_stream(self.format.codec, rate, settings)
        self._stream = cast(av.VideoStream, stream)
        self._converter = av.video.reformatter.VideoReformatter()
        self._size: tuple[int, int] | None = None
        self._last_stamp: int | None = None

    def add(self, image: np.ndarray, time: float) -> None:
        """Encode BGR or grey uint8 that shows at `time` seconds from the start."""
        stamp = round(time / self._tick)
        if self._last_stamp is not None:
            stamp = max(stamp, self._last_stamp + self._least_ticks)
        self._last_stamp = stamp
        try:
            if self._size is None:
                self._begin(image.shape[1], image.shape[0])
            frame = self._frame(image)
            frame.pts, frame.time_base = stamp, self._tick
            self._encode(frame)
        except (av.FFmpegError, OSError) as error:
            raise write_error(self._path, error) from None

    def add_packets(self, packets: list[av.Packet]) -> None:
        """Write packets of other streams of `container`, after the first picture."""
        try:
            self.container.mux(packets)
        except (av.FFmpegError, OSError) as error:
            raise write_error(self._path, error) from None

    def close(self) -> None:
        try:
            try:
                if self._size is not None:
                    self._size = None
                    self._encode(None)
            finally:
                self.container.close()
        except (av.FFmpegError, OSError) as error:
            raise write_error(self._path, error) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, *exception: object) -> None:
        if kind is None:
            self.close()
        else:
            with suppress(PeakingError):  # the first error is the one to report
                self.close()

    def _begin(self, width: int, height: int) -> None:
        codec = self._stream.codec_context
        # Players need even sides in H.264, so an odd one gets its last row or column twice.
        even = self.format.codec == "libx264"
        codec.width, codec.height = width + even * (width % 2), height + even * (height % 2)
        codec.time_base = self._stream.time_base = self._tick
        codec.thread_type = "AUTO"
        if self.format.codec == "gif":
            codec.pix_fmt = "rgb8"
        else:
            codec.pix_fmt, codec.colorspace, codec.color_range = "yuv420p", _BT601, _LIMITED_RANGE
            codec.color_primaries = codec.color_trc = _BT709
        self.container.start_encoding()
        self._size = width, height

    def _frame(self, image: np.ndarray) -> av.VideoFrame:
        assert self._size is not None
        codec = self._stream.codec_context
        if image.ndim == 2:
            image = cv2.cvtColor(image, cv2.COLOR_GRAY2BGR)
        image = _fitted(image, *self._size)
        if (codec.width, codec.height) != self._size:
            below, beside = codec.height - self._size[1], codec.width - self._size[0]
            image = cv2.copyMakeBorder(image, 0, below, 0, beside, cv2.BORDER_REPLICATE)
        frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(image), format="bgr24")
        return self._converter.reformat(frame, format=codec.pix_fmt, interpolation=_AREA_ROUNDED)

    def _encode(self, frame: av.VideoFrame | None) -> None:
        for packet in self._stream.encode(frame):
            packet.duration = self._frame_ticks  # it counts only for the last frame
            self.container.mux(packet)


def _fitted(image: np.ndarray, width: int, height: int) -> np.ndarray:
    """Scaled into `width` x `height` with its shape kept, between black bars."""
    if image.shape[:2] == (height, width):
        return image
    scale = min(width / image.shape[1], height / image.shape[0])
    size = max(1, round(image.shape[1] * scale)), max(1, round(image.shape[0] * scale))
    left, top = (width - size[0]) // 2, (height - size[1]) // 2
    canvas = np.zeros((height, width, 3), np.uint8)
    canvas[top : top + size[1], left : left + size[0]] = cv2.resize(
        image, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    )
    return canvas
