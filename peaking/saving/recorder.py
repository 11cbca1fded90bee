"""Recording the live picture without ever holding it up."""

import threading
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Self

import numpy as np

from peaking.errors import PeakingError
from peaking.saving.files import check_target, write_error
from peaking.saving.video_formats import format_for

_USUAL_FRAME_S = 1 / 30
# What waits for the encoder is lost in a crash, and takes memory; both are bounded.
_MOST_WAITING_S = 1.0
_MOST_WAITING_BYTES = 96_000_000
_ALWAYS_ROOM_FOR = 2


class Recorder:
    """Encodes on a thread, into a file that stays playable however the program ends.

    The file appears with the first picture. `written` and `dropped` count pictures; `error` says
    why the recording stopped early.
    """

    def __init__(self, path: Path, *, force: bool = False) -> None:
        format_for(path, live=True)
        check_target(path, force=force)
        # Loaded now, and not on the thread while the first pictures wait.
        from peaking.saving.video import VideoWriter

        self._writer = VideoWriter(path, _USUAL_FRAME_S, live=True)
        self.path = path
        self.written = self.dropped = 0
        self.error: str | None = None
        self._force = force
        self._changed = threading.Condition()
        self._waiting: deque[tuple[np.ndarray, float]] = deque()
        self._closed = False
        self._last_given: float | None = None
        self._elapsed = 0.0
        self._thread = threading.Thread(target=self._work, name="peaking-recorder", daemon=True)
        self._thread.start()

    def add(self, image: np.ndarray, time_s: float) -> None:
        """Queue a picture, or drop it if the encoder is behind. Do not change it afterwards."""
        with self._changed:
            if self._closed:
                return
            if self._last_given is not None:
                # A loop or a seek takes the source's time back; the recording just goes on.
                gap = time_s - self._last_given
                self._elapsed += gap if gap >= 0 else _USUAL_FRAME_S
            self._last_given = time_s
            if self.error or self._is_full(image):
                self.dropped += 1
                return
            self._waiting.append((image, self._elapsed))
            self._changed.notify()

    def close(self) -> None:
        """Write what waits and finish the file. The first call raises if the recording failed."""
        with self._changed:
            first_call, self._closed = not self._closed, True
            self._changed.notify()
        self._thread.join()
        if self.error and first_call:
            raise PeakingError(self.error)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _is_full(self, image: np.ndarray) -> bool:
        if len(self._waiting) < _ALWAYS_ROOM_FOR:
            return False
        too_long = self._elapsed - self._waiting[0][1] > _MOST_WAITING_S
        return too_long or (len(self._waiting) + 1) * image.nbytes > _MOST_WAITING_BYTES

    def _pictures(self) -> Iterator[tuple[np.ndarray, float]]:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._closed)
                if not self._waiting:
                    return
                picture = self._waiting[0]
            yield picture
            with self._changed:
                self._waiting.popleft()
                self.written += 1

    def _work(self) -> None:
        try:
            with self._writer as writer:
                for image, time in self._pictures():
                    if not self.written:
                        check_target(self.path, force=self._force)
                    writer.add(image, time)
        except Exception as error:
            failure = error if isinstance(error, PeakingError) else write_error(self.path, error)
            with self._changed:
                self.error = str(failure)
                self.dropped += len(self._waiting)
                self._waiting.clear()
