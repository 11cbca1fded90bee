"""Stills as sources: a single picture, and a folder as a clip."""

import logging
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from peaking.errors import PeakingError
from peaking.sources.base import Footage, Frame, Source, Tap
from peaking.sources.files.clip import INSTANT, PendingFrame
from peaking.sources.files.stills import pictures_in, read_image
from peaking.sources.picture import Picture
from peaking.sources.request import AS_IT_COMES, SourceRequest

log = logging.getLogger(__name__)

SLIDE_SECONDS = 1.0


class Still(Source):
    """One frame, then the end."""

    def __init__(self, path: Path) -> None:
        self._frame = Frame(Picture.of(read_image(path)), 0.0, 0, path.name)
        height, width = self._frame.image.shape[:2]
        self.description = f"{path.name}, {width}x{height}"
        self.frame_time = SLIDE_SECONDS

    def tap(self, tap: Tap | None) -> None:
        if tap:
            tap(Footage.of(self._frame))

    def read(self, timeout: float) -> Frame | None:
        if self.ended:
            time.sleep(max(timeout, 0))  # a caller that keeps the picture up must not spin
            return None
        self.ended = True
        return self._frame

    def close(self) -> None:
        self.ended = True


class FolderClip:
    """The pictures of a folder in natural order. One that cannot be read is noted once."""

    def __init__(self, folder: Path, request: SourceRequest = AS_IT_COMES) -> None:
        self.paths = pictures_in(folder)
        count = len(self.paths)
        self.description = f"{folder.resolve().name}, {count} picture{'s' * (count != 1)}"
        self.frame_time = 1 / request.fps if request.fps else SLIDE_SECONDS
        self.duration: float | None = count * self.frame_time
        self._folder = folder
        self._unreadable: set[int] = set()

    def pending_frames(self, start: float = 0.0, back: int = 0) -> Iterator[PendingFrame]:
        first = min(int((start + INSTANT) / self.frame_time), len(self.paths) - 1)
        while first > 0 and (back > 0 or first in self._unreadable):
            back -= first not in self._unreadable
            first -= 1
        for index in range(first, len(self.paths)):
            if index not in self._unreadable:
                yield PendingFrame(index * self.frame_time, index, partial(self._load, index))
        if len(self._unreadable) == len(self.paths):
            raise PeakingError(f"none of the pictures in {self._folder} can be read")

    def shortcut(self, now: float, goal: float) -> float | None:
        return None  # passing over a pending costs nothing

    def close(self) -> None:
        """No file is held open."""

    def _load(self, index: int) -> Frame | None:
        path = self.paths[index]
        try:
            picture = Picture.of(read_image(path))
        except PeakingError as error:
            log.warning("skipped: %s", error)
            self._unreadable.add(index)
            return None
        return Frame(picture, index * self.frame_time, index, path.name)
