"""The outputs of a run with no window: a line on the terminal, and a picture nobody sees."""

import logging
import shutil
from typing import TextIO

from peaking.live.state import LiveState
from peaking.view.composer import Composer
from peaking.view.scaling import size_of
from peaking.view.scene import Scene
from peaking.view.status import Status

_REFRESH_SECONDS = 0.2
_BAR_CELLS = 12


class UnseenOutput:
    """Draws each frame at its own size, so that a headless run times the whole job."""

    def __init__(self) -> None:
        self._composer = Composer()
        self._drawn: Scene | None = None

    def draw(self, scene: Scene | None, status: Status) -> None:
        if scene and scene is not self._drawn:
            self._drawn = scene
            self._composer.draw(scene, size_of(scene.frame))

    def show(self) -> None:
        pass

    def listen(self) -> None:
        pass


class TerminalOutput:
    """One line that is rewritten in place. It makes way for messages."""

    def __init__(self, state: LiveState, stream: TextIO) -> None:
        self._state = state
        self._stream = stream
        self._status = Status()
        self._due = 0.0
        self._length = 0
        self._handlers = list(logging.getLogger("peaking").handlers)
        for handler in self._handlers:
            handler.addFilter(self._make_way)

    def draw(self, scene: Scene | None, status: Status) -> None:
        self._status = status

    def show(self) -> None:
        state = self._state
        if state.clock() < self._due:
            return
        self._due = state.clock() + _REFRESH_SECONDS
        meter = state.meter
        cells = round(_BAR_CELLS * meter.value / meter.best) if meter.best else 0
        score = f"score {meter.value:4.1f} [{'#' * cells:{_BAR_CELLS}}]"
        room = shutil.get_terminal_size().columns - 1
        fields = list(self._status.fields(state.settings))
        while len(line := "  ".join([score, *(field.text for field in fields)])) > room and fields:
            fields.remove(max(fields, key=lambda field: field.rank))
        self._write("".join(filter(str.isprintable, line))[:room])

    def listen(self) -> None:
        pass

    def close(self) -> None:
        for handler in self._handlers:
            handler.removeFilter(self._make_way)
        self._write("")

    def _make_way(self, record: logging.LogRecord) -> bool:
        self._write("")
        return True

    def _write(self, line: str) -> None:
        try:
            self._stream.write(f"\r{line:{self._length}}\r")
            self._stream.flush()
        except OSError:  # the terminal was closed; a recording must still be finished
            return
        self._length = len(line)
