"""A camera or a stream as a source: newest frame only, and back by itself after a break."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from peaking.errors import PeakingError
from peaking.sources.base import Frame, Source
from peaking.sources.orientation import as_requested
from peaking.sources.request import AS_IT_COMES, SourceRequest

log = logging.getLogger(__name__)

NO_SIGNAL = "no signal"
NO_SIGNAL_AFTER_S = 1.5
_FIRST_RETRY_S, _LONGEST_RETRY_S = 0.1, 2.0
_CLOSE_WAIT_S = 1.0


class Link(Protocol):
    """One connection to a device or a server. Making one may raise PeakingError."""

    description: str
    frame_time: float

    def images(self) -> Iterator[np.ndarray]:
        """BGR uint8 pictures as they come, until the connection is lost."""

    def close(self) -> None: ...


class Feed(Source):
    """A thread drains the link, so that no driver or socket can queue up old frames."""

    def __init__(
        self,
        link: Link,
        reconnect: Callable[[], Link],
        request: SourceRequest = AS_IT_COMES,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.description, self.frame_time = link.description, link.frame_time
        self._reconnect, self._request, self._clock = reconnect, request, clock
        self._changed = threading.Condition()
        self._closing = threading.Event()
        self._newest: Frame | None = None
        self._failure: Exception | None = None
        self._count = 0
        self._last_index: int | None = None
        self._start = self._last_arrival = clock()
        self._thread = threading.Thread(
            target=self._work, args=(link,), name="peaking-feed", daemon=True
        )
        self._thread.start()

    @property
    def trouble(self) -> str | None:  # type: ignore[override]
        # By the age of the last frame, since a read from a dead device may never return.
        return NO_SIGNAL if self._clock() - self._last_arrival > NO_SIGNAL_AFTER_S else None

    def read(self, timeout: float) -> Frame | None:
        with self._changed:
            self._changed.wait_for(lambda: self._newest or self._failure, max(timeout, 0))
            if self._failure:
                failure, self._failure, self.ended = self._failure, None, True
                raise failure
            frame, self._newest = self._newest, None
            if frame is not None:
                if self._last_index is not None:
                    self.dropped += frame.index - self._last_index - 1
                self._last_index = frame.index
            return frame

    def close(self) -> None:
        if self._closing.is_set():
            return
        with self._changed:
            self._closing.set()
            self.ended, self._newest = True, None
        # A thread that is stuck in a read releases its link when the read times out.
        self._thread.join(_CLOSE_WAIT_S)

    def _work(self, first: Link) -> None:
        link: Link | None = first
        try:
            pause = _FIRST_RETRY_S
            while True:
                if link is not None and self._drain(link):
                    pause = _FIRST_RETRY_S
                if self._closing.wait(pause):
                    return
                pause = min(2 * pause, _LONGEST_RETRY_S)
                try:
                    link = self._reconnect()
                except PeakingError as error:
                    log.debug("%s", error)
                    link = None
        except Exception as error:
            with self._changed:
                self._failure = error
                self._changed.notify_all()

    def _drain(self, link: Link) -> bool:
        """Publish the link's pictures, release it, and tell whether there were any."""
        count_before = self._count
        try:
            for image in link.images():
                image = as_requested(image, self._request)
                with self._changed:
                    if self._closing.is_set():
                        break
                    self.description, self.frame_time = link.description, link.frame_time
                    self._last_arrival = self._clock()
                    self._newest = Frame(image, self._last_arrival - self._start, self._count)
                    self._count += 1
                    self._changed.notify_all()
        finally:
            link.close()  # an unplugged camera comes back only after it was released
        return self._count > count_before
