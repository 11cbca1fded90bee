"""A live link over anything that FFmpeg can take apart."""

import time
from collections.abc import Iterator
from contextlib import suppress

from peaking.errors import PeakingError
from peaking.sources.backlog import Packet
from peaking.sources.decoding import Container, frame_time_of, picture_stream, size_of
from peaking.sources.feed import Decode, paced
from peaking.sources.ffmpeg import av
from peaking.sources.packet_decoder import Coding, PacketDecoder

QUICK_START = {
    "analyzeduration": "500000",  # microseconds; FFmpeg's own 5 s would all be delay
    "fpsprobesize": "0",
}
# Formats that carry no clock; FFmpeg calls them all 25 fps.
_UNTIMED = ("mpjpeg", "mjpeg", "jpeg_pipe", "png_pipe", "image2", "h264", "hevc")


class DemuxedLink:
    def __init__(self, container: Container, label: str) -> None:
        self._container, self._label = container, label
        try:
            self._stream = picture_stream(container, label)
        except PeakingError:
            container.close()
            raise
        self._coding, self._size = Coding.of(self._stream), size_of(self._stream)
        self.independent = self._stream.codec_context.codec.intra_only
        self._timed = container.format.name not in _UNTIMED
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
                    self.frame_time = paced(self.frame_time, gap)
                if packet.size:
                    yield Packet(packet, packet.size, packet.is_keyframe)

    def decoder(self, *, hurried: bool = False) -> Decode:
        return PacketDecoder(self._coding, hurried=hurried)

    def close(self) -> None:
        self._container.close()
