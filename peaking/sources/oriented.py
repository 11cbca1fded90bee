"""Mirror and rotation for a source that has none of its own."""

from dataclasses import replace

from peaking.sources.base import Frame, Source
from peaking.sources.orientation import as_requested
from peaking.sources.request import SourceRequest


class Oriented(Source):
    def __init__(self, source: Source, request: SourceRequest) -> None:
        self._source, self._request = source, request
        self.description, self.frame_time = source.description, source.frame_time
        self.focus_ring, self.transport = source.focus_ring, source.transport

    def read(self, timeout: float) -> Frame | None:
        source = self._source
        frame = source.read(timeout)
        self.dropped, self.ended, self.trouble = source.dropped, source.ended, source.trouble
        return frame and replace(frame, image=as_requested(frame.image, self._request))

    def close(self) -> None:
        self._source.close()
        self.ended = True
