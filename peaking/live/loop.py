"""The loop that joins a source, the analysis and the outputs."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from peaking.focus.analyser import Analyser
from peaking.focus.budget import Budget, Effort
from peaking.live.state import LiveState
from peaking.live.tally import Tally
from peaking.live.warm_up import needs_of, warm_up
from peaking.sources.base import Frame
from peaking.view.scene import Scene
from peaking.view.status import Status, clock_time

_PATIENCE = 0.02  # seconds to wait for a frame before looking at the keys again
_NEWS_SECONDS = 4.0
_FRAME_TIME_JITTER = 0.2


class Output(Protocol):
    """A place where the live view is seen, and perhaps steered from."""

    def listen(self) -> None:
        """Perform what the user has asked for since the last call."""

    def draw(self, scene: Scene | None, status: Status) -> None:
        """Draw whatever has changed. For a new frame, this counts against the budget."""

    def show(self) -> None:
        """Hand over what was drawn."""


@dataclass(frozen=True)
class Ending:
    """When to stop, other than on request."""

    frames: int | None = None
    seconds: float | None = None  # on the source's timeline
    with_source: bool = False


class Loop:
    def __init__(
        self,
        state: LiveState,
        outputs: Sequence[Output],
        budget: Budget,
        *,
        budget_share: float | None = None,
        always_meter: bool = False,
    ) -> None:
        """With `budget_share`, the budget follows the source's frame time, which may change."""
        self._budget_share = budget_share
        self.tally = Tally(state.clock)
        self._state = state
        self._outputs = outputs
        self._budget = budget
        self._always_meter = always_meter
        self._analyser = Analyser()
        self._warm: set[tuple[object, ...]] = set()
        self._frame: Frame | None = None
        self._first_time = 0.0
        self._metered_size: tuple[int, ...] = ()

    def run(self, ending: Ending) -> None:
        while not self._state.quitting and not self._reached(ending):
            self.step()

    def step(self) -> None:
        """Wait briefly for a frame, show what there is, and take the user's requests."""
        state = self._state
        self._follow_frame_time()
        self._prepare()
        if (frame := self._read()) is not None:
            self._take(frame)
        else:
            self._revisit()
            self._draw()
        for output in self._outputs:
            output.show()
        for output in self._outputs:
            output.listen()
        state.saver.check()
        while state.saver.news:
            state.say(state.saver.news.popleft(), _NEWS_SECONDS)

    def _follow_frame_time(self) -> None:
        if self._budget_share:
            ms = 1000 * self._budget_share * self._state.source.frame_time
            if not math.isclose(ms, self._budget.ms or 0, rel_tol=_FRAME_TIME_JITTER):
                self._budget.ms = ms

    def _read(self) -> Frame | None:
        source = self._state.source
        was_ended = source.ended
        frame = source.read(0 if was_ended else _PATIENCE)
        if frame is None and was_ended:
            time.sleep(_PATIENCE)
        return frame

    def _reached(self, ending: Ending) -> bool:
        if ending.frames is not None and self.tally.frames >= ending.frames:
            return True
        if ending.seconds is not None and self._frame:
            return self._frame.time - self._first_time >= ending.seconds
        return ending.with_source and self._state.source.ended

    def _prepare(self) -> None:
        state = self._state
        if (needs := needs_of(state.settings)) in self._warm:
            return
        # The outputs get a word in first: the first use ever of a detector takes seconds.
        self._draw(notice=state.notice or "Getting ready...")
        for output in self._outputs:
            output.show()
        self._warm.add(needs)
        warm_up(state.settings)

    def _take(self, frame: Frame) -> None:
        state, last = self._state, self._frame
        if last is None:
            self._first_time = frame.time
        jumped = state.jumped or (last is not None and frame.index <= last.index)
        self._frame, state.jumped = frame, False
        with self._budget.frame() as effort:
            scene = self._stage(frame, effort, cut=jumped or bool(frame.name) or self._outdated())
            if self._metering:
                self._meter(scene)
            self._draw()
            picture = state.saver.picture_to_record(scene)
        state.saver.add(picture, frame.time, state.source.frame_time, jumped)
        self.tally.add(self._budget.elapsed_ms, self._budget.note)

    def _revisit(self) -> None:
        """Judge a standing frame again if the user changed something, or if it was hurried."""
        state, scene = self._state, self._state.scene
        if self._frame is None or scene is None:
            return
        transport = state.source.transport
        stopped = state.source.ended or bool(transport and transport.paused)
        if self._outdated() or (stopped and scene.effort is not None):
            scene = self._stage(self._frame, None, cut=True)
        if self._metering and not state.meter.history:
            self._meter(scene)

    def _meter(self, scene: Scene) -> None:
        # Scores compare only at one analysed size, which the sensitivity and the budget change.
        analysed = scene.focus.marks.shape
        if analysed != self._metered_size:
            self._state.meter.reset()
        self._metered_size = analysed
        self._state.meter.add(scene.score)

    @property
    def _metering(self) -> bool:
        return self._always_meter or self._state.settings.meter

    def _outdated(self) -> bool:
        state, scene = self._state, self._state.scene
        chosen = state.settings, state.spot, state.region
        return scene is None or (scene.settings, scene.spot, scene.region) != chosen

    def _stage(self, frame: Frame, effort: Effort | None, *, cut: bool) -> Scene:
        state = self._state
        state.scene = Scene(
            frame.image, state.settings, self._analyser, effort, state.spot, state.region, cut
        )
        return state.scene

    def _draw(self, notice: str = "") -> None:
        status = self._status(notice or self._state.notice)
        for output in self._outputs:
            output.draw(self._state.scene, status)

    def _status(self, notice: str) -> Status:
        source, saver, scene = self._state.source, self._state.saver, self._state.scene
        self.tally.refresh()
        lens = recording = ""
        if ring := source.focus_ring:
            lens = "auto focus" if ring.automatic else f"focus {100 * ring.position:.0f}%"
        if saver.recorder:
            recording = f"REC {clock_time(saver.recorded_seconds)}"
            if saver.recorder.dropped:
                recording += f", {saver.recorder.dropped} lost"
        return Status(
            fps=self.tally.fps,
            ms=self.tally.ms,
            budget_ms=self._budget.ms,
            budget_note=self._budget.note if scene and scene.effort else "",
            dropped=source.dropped,
            trouble=source.trouble or "",
            notice=notice,
            playback=self._playback(),
            lens=lens,
            recording=recording,
        )

    def _playback(self) -> str:
        source, frame = self._state.source, self._frame
        transport = source.transport
        if frame is None or transport is None:
            return frame.name if frame else ""
        place = frame.name or clock_time(frame.time)
        if transport.duration and not frame.name:
            place += f" / {clock_time(transport.duration)}"
        if source.ended:
            return place if frame.index == 0 else f"{place}, end"
        return f"{place}, paused at frame {frame.index + 1}" if transport.paused else place
