"""Network streams: RTSP, HTTP MJPEG and whatever else FFmpeg can pull."""

import time
from collections.abc import Iterator
from contextlib import suppress

from peaking.errors import PeakingError
from peaking.sources.backlog import Packet
from peaking.sources.base import Source
from peaking.sources.decoding import frame_time_of, picture_stream, size_of
from peaking.sources.feed import Decode, Feed
from peaking.sources.ffmpeg import av, open_input, reason
from peaking.sources.files.player import Player
from peaking.sources.files.video import VideoClip
from peaking.sources.packet_decoder import Coding, PacketDecoder
from peaking.sources.request import AS_IT_COMES, SourceRequest
from peaking.sources.urls import without_secrets

SCHEMES = ("http", "https", "rtsp", "rtsps", "rtmp", "rtmps", "rtp", "srt", "tcp", "udp")
OPEN_TIMEOUT_S = 5.0
READ_TIMEOUT_S = 4.0
_OPTIONS = {
    "analyzeduration": "500000",  # microseconds; FFmpeg's own 5 s would all be delay
    "fpsprobesize": "0",
}
# Lost UDP packets smear the picture, which looks like blur.
_RTSP_OPTIONS = {**_OPTIONS, "rtsp_flags": "prefer_tcp"}
# Formats that carry no clock; FFmpeg calls them all 25 fps.
_UNTIMED = ("mpjpeg", "mjpeg", "jpeg_pipe", "png_pipe", "image2")


def open_stream(url: str, request: SourceRequest = AS_IT_COMES) -> Source:
    """A live stream, or a video file on a server, which plays like a local one."""
    scheme, rest = url.split("://", 1)
    if scheme.lower() not in SCHEMES:
        raise PeakingError(f"cannot open {scheme}:// addresses; use one of {', '.join(SCHEMES)}")
    url = f"{scheme.lower()}://{rest}"
    link = _StreamLink(url)
    if link.is_recording:
        link.close()
        return Player(VideoClip(url), loop=request.loop)
    return Feed(link, lambda: _StreamLink(url))


class _StreamLink:
    def __init__(self, url: str) -> None:
        self._label = without_secrets(url)
        options = _RTSP_OPTIONS if url.startswith("rtsp") else _OPTIONS
        try:
            self._container = open_input(
                url, container_options=options, timeout=(OPEN_TIMEOUT_S, READ_TIMEOUT_S)
            )
        except (av.FFmpegError, OSError) as error:
            raise PeakingError(f"cannot open {self._label}: {_advice(error)}") from None
        try:
            self._stream = picture_stream(self._container, self._label)
        except PeakingError:
            self.close()
            raise
        self._coding, self._size = Coding.of(self._stream), size_of(self._stream)
        self.independent = self._stream.codec_context.codec.intra_only
        self._timed = self._container.format.name not in _UNTIMED
        self.is_recording = (
            url.startswith("http") and self._timed and bool(self._container.duration)
        )
        self.frame_time = frame_time_of(self._stream)

    def describe(self, size: tuple[int, int] | None) -> str:
        width, height = size or self._size
        return f"{self._label}{f', {width}x{height}' if width else ''}, {self._coding.codec}"

    def packets(self) -> Iterator[Packet]:
        # HLS comes in bursts of a few seconds, of which only the last frame would be seen.
        bursts = self._container.format.name == "hls"
        last = time.perf_counter()
        with suppress(av.FFmpegError, OSError):
            for packet in self._container.demux(self._stream):
                if bursts:
                    time.sleep(max(last + 0.95 * self.frame_time - time.perf_counter(), 0))
                last, gap = time.perf_counter(), time.perf_counter() - last
                if not self._timed:
                    self.frame_time += 0.05 * (min(max(gap, 0.004), 1) - self.frame_time)
                if packet.size:
                    yield Packet(packet, packet.size, packet.is_keyframe)

    def decoder(self, *, hurried: bool = False) -> Decode:
        return PacketDecoder(self._coding, hurried=hurried)

    def close(self) -> None:
        self._container.close()


def _advice(error: Exception) -> str:
    if isinstance(error, av.error.HTTPUnauthorizedError | av.error.HTTPForbiddenError):
        return "the server refused the login; check the user name and the password"
    if isinstance(error, av.error.ExitError | TimeoutError):
        return f"no answer in {OPEN_TIMEOUT_S:g} s; check the address and the network"
    if isinstance(error, av.error.InvalidDataError):
        return "it is not a video stream; give the address of the stream, not of its web page"
    return f"{reason(error)}; check the address, and that the camera is on"
