"""Playing a clip at its own pace, with pause, step, seek and loop."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from peaking.sources.base import Footage, Frame, Source, Tap
from peaking.sources.files.clip import INSTANT, Clip, PendingFrame

_FRAMES_AHEAD = 3
# A decoder that cannot keep up still shows a frame this often.
_LONGEST_BLANK_S = 0.2
# This far behind, the player looks for a key frame to jump to.
_SHORTCUT_LAG_S = 0.5


@dataclass(frozen=True, eq=False)
class _Goal:
    """The frame that shows at `time`, moved by `steps` frames."""

    time: float
    steps: int = 0


class Player(Source):
    """A thread reads ahead; `read` hands out what is due. It is its own `Transport`.

    Frames are due on a playing clock that runs on through loops, and starts at the first read.
    """

    def __init__(
        self, clip: Clip, *, loop: bool = False, clock: Callable[[], float] = time.perf_counter
    ) -> None:
        self.description, self.frame_time = clip.description, clip.frame_time
        self.transport = self
        self._clip, self._clock = clip, clock
        self._changed = threading.Condition()  # guards everything below
        self._ahead: deque[tuple[float, Frame]] = deque()  # each with the time it is due
        self._goal = _Goal(0.0)
        self._shown: Frame | None = None  # None until the goal is reached
        self._owed = 1  # frames to move on by, whatever the clock says
        self._dropped_when_shown = 0
        self._position = 0.0
        self._running_since: float | None = None
        self._paused, self._looping = False, loop
        self._exhausted = self._closed = False
        self._failure: Exception | None = None
        self._tap: Tap | None = None
        self._tapped_until = -math.inf  # on the playing clock
        self._frame_bytes = 0
        self._thread = threading.Thread(target=self._work, name="peaking-player", daemon=True)
        self._thread.start()

    @property
    def ended(self) -> bool:  # type: ignore[override]
        with self._changed:
            waiting = self._ahead or self._paused or self._failure
            return self._closed or (self._exhausted and not self._looping and not waiting)

    @property
    def duration(self) -> float | None:
        return self._clip.duration

    @property
    def looping(self) -> bool:
        return self._looping

    @looping.setter
    def looping(self, looping: bool) -> None:
        with self._changed:
            self._looping = looping
            self._changed.notify_all()

    @property
    def paused(self) -> bool:
        return self._paused

    @paused.setter
    def paused(self, paused: bool) -> None:
        with self._changed:
            self._paused = paused
            self._set_position(self._now())

    def step(self, frames: int) -> None:
        with self._changed:
            self.paused = True
            if self._shown is None:
                self._jump(_Goal(self._goal.time, self._goal.steps + frames))
            elif frames < 0 or self.dropped > self._dropped_when_shown:
                self._jump(_Goal(self._shown.time, self._owed + frames))
            else:
                self._owed += frames

    def seek(self, seconds: float) -> None:
        with self._changed:
            place = self._goal.time if self._shown is None else self._shown.time
            self.seek_to(place + seconds)

    def seek_to(self, seconds: float) -> None:
        with self._changed:
            self._jump(_Goal(min(max(seconds, 0.0), self.duration or math.inf)))

    def tap(self, tap: Tap | None) -> None:
        with self._changed:
            self._tap = tap

    def read(self, timeout: float) -> Frame | None:
        deadline = time.perf_counter() + timeout
        with self._changed:
            self._changed.notify_all()
            while (frame := self._take()) is None:
                if self._failure and not self._ahead:
                    failure, self._failure, self._closed = self._failure, None, True
                    raise failure
                if (left := deadline - time.perf_counter()) <= 0:
                    return None
                self._changed.wait(min(left, self._until_due(0)))
            self._dropped_when_shown = self.dropped
            # While it keeps ahead, the decoder waits for the next read, and so leaves the cores
            # to the analysis of this frame.
            if len(self._ahead) < _FRAMES_AHEAD - 1:
                self._changed.notify_all()
            return frame

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._ahead.clear()
            self._changed.notify_all()
        self._thread.join(5)

    def _now(self) -> float:
        running = 0.0 if self._running_since is None else self._clock() - self._running_since
        return self._position + running

    def _set_position(self, position: float) -> None:
        running = not self._paused and self._shown is not None
        self._position, self._running_since = position, self._clock() if running else None
        self._changed.notify_all()

    def _until_due(self, place: int) -> float:
        """Seconds until the frame at `place` in the queue is due."""
        if self._running_since is None or len(self._ahead) <= place:
            return math.inf
        return self._ahead[place][0] - self._now() - INSTANT

    def _jump(self, goal: _Goal) -> None:
        self._goal, self._shown, self._owed = goal, None, 1 + max(goal.steps, 0)
        self._exhausted, self._tapped_until = False, -math.inf
        self._ahead.clear()
        self._set_position(0.0)

    def _hand_to_tap(self, due: float, footage: Footage) -> None:
        if self._tap and due > self._tapped_until:
            self._tap(replace(footage, is_cut=self._tapped_until == -math.inf))
        self._tapped_until = max(due, self._tapped_until)

    def _next(self) -> tuple[float, Frame]:
        due, frame = self._ahead.popleft()
        self._hand_to_tap(due, Footage.of(frame))
        return due, frame

    def _drop_overtaken(self) -> None:
        while not self._owed and self._until_due(1) <= 0:
            self._next()
            self.dropped += 1

    def _take(self) -> Frame | None:
        while self._owed > 1 and len(self._ahead) > 1:
            self._ahead.popleft()
            self._owed -= 1
            self._changed.notify_all()
        if self._exhausted and not self._looping:
            self._owed = min(self._owed, len(self._ahead))
        if self._owed == 1 and self._ahead:
            due, self._shown = self._next()
            self._owed = 0
            self._set_position(due)
            return self._shown
        self._drop_overtaken()
        if self._owed or self._until_due(0) > 0:
            return None
        self._shown = self._next()[1]
        return self._shown

    # The rest runs on the thread.

    def _work(self) -> None:
        try:
            while not self._closed:
                self._play(self._goal)
        except Exception as error:
            with self._changed:
                self._failure = error
                self._changed.notify_all()
        finally:
            self._clip.close()

    def _abandoned(self, goal: _Goal) -> bool:
        return self._closed or goal is not self._goal

    def _play(self, goal: _Goal) -> None:
        """Feed the queue from `goal` on, round after round, until there is another goal."""
        offset = self._play_round(goal, goal.time, max(-goal.steps, 0), 0.0)
        while True:
            with self._changed:
                if self._abandoned(goal):
                    return
                self._exhausted = True
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._looping or self._abandoned(goal))
                if self._abandoned(goal):
                    return
                self._exhausted = False
                if not self._ahead and self._now() > offset + _SHORTCUT_LAG_S:
                    offset = self._now()  # it had stood at the end
            offset = self._play_round(goal, 0.0, 0, offset)

    def _play_round(self, goal: _Goal, start: float, back: int, offset: float) -> float:
        """Play to the end of the clip, and return when that is on the playing clock."""
        pending_frames = self._clip.pending_frames(start, back)
        pending, last_loaded, end = next(pending_frames, None), time.perf_counter(), offset
        while pending is not None and not self._abandoned(goal):
            following = next(pending_frames, None)
            end = offset + pending.time + self.frame_time
            with self._changed:
                now = -math.inf if self._running_since is None else self._now() - offset
            overtaken = following is not None and following.time <= now + INSTANT
            if overtaken and time.perf_counter() - last_loaded < _LONGEST_BLANK_S:
                self._pass_over(goal, offset, pending)
            else:
                self._queue(goal, offset, pending)
                last_loaded = time.perf_counter()
                late = following is not None and now - following.time > _SHORTCUT_LAG_S
                # A recording needs every frame, so it is the preview that falls behind then.
                if (
                    late
                    and not self._tap
                    and (place := self._clip.shortcut(pending.time, now)) is not None
                ):
                    pending_frames = self._clip.pending_frames(place)
                    following = next(pending_frames, None)
                    self._count_dropped(following.index - pending.index - 1 if following else 0)
            pending = following
        return end

    def _pass_over(self, goal: _Goal, offset: float, pending: PendingFrame) -> None:
        with self._changed:
            self.dropped += 1
            if not self._abandoned(goal):
                for due, frame in self._ahead:
                    self._hand_to_tap(due, Footage.of(frame))
                unloaded = Footage(lambda: filter(None, [pending.load()]), 1, self._frame_bytes)
                self._hand_to_tap(offset + pending.time, unloaded)

    def _count_dropped(self, frames: int) -> None:
        with self._changed:
            self.dropped += max(frames, 0)

    def _queue(self, goal: _Goal, offset: float, pending: PendingFrame) -> None:
        if (frame := pending.load()) is None:
            return
        self._frame_bytes = frame.picture.nbytes
        with self._changed:
            while not self._abandoned(goal):
                # Keeping up with the clock here means a slow reader never finds stale frames.
                self._drop_overtaken()
                if len(self._ahead) < _FRAMES_AHEAD:
                    self._ahead.append((offset + pending.time, frame))
                    self._changed.notify_all()
                    return
                self._changed.wait(min(max(self._until_due(1), 0.001), 60))
