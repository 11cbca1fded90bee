"""The contract that every source keeps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np


@dataclass(frozen=True)
class Frame:
    """An upright, C-contiguous BGR uint8 picture with square pixels. Nobody writes to it."""

    image: np.ndarray
    time: float  # seconds on the source's own timeline
    index: int  # place in the source, from 0; gaps are dropped frames
    name: str = ""  # the file's name, for stills


class FocusRing(Protocol):
    """A lens that can be turned from here."""

    @property
    def position(self) -> float:
        """From 0 to 1."""

    @property
    def automatic(self) -> bool:
        """Whether the source focuses by itself."""

    def turn_to(self, position: float) -> None:
        """Take over from automatic focus. Values outside 0 to 1 are clamped."""

    def set_automatic(self, automatic: bool) -> None: ...


class Transport(Protocol):
    """Moving about in a recording or a folder."""

    paused: bool
    looping: bool

    @property
    def duration(self) -> float | None:
        """Seconds, where known."""

    def step(self, frames: int) -> None:
        """Pause, and move by `frames`, which may be negative."""

    def seek(self, seconds: float) -> None:
        """Move by `seconds` from the present place."""


class Source(ABC):
    """Frames at their own pace, newest only. Constructing one opens it or raises PeakingError."""

    description: str  # for people; never holds a password
    frame_time: float  # usual seconds from one frame to the next
    dropped: int = 0  # frames that were due but never handed out
    ended: bool = False  # no frame will come any more (unless the transport moves back)
    trouble: str | None = None  # why nothing is coming, such as "no signal"
    focus_ring: FocusRing | None = None
    transport: Transport | None = None

    @abstractmethod
    def read(self, timeout: float) -> Frame | None:
        """The newest frame that is due and not yet handed out; None after `timeout` seconds."""

    @abstractmethod
    def close(self) -> None:
        """Release the device or file. Safe to call twice."""

    def __iter__(self) -> Iterator[Frame]:
        while not self.ended:
            if (frame := self.read(0.1)) is not None:
                yield frame

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
