"""The window as an output of the loop."""

import numpy as np

from peaking.live.actions import perform
from peaking.live.keys import TURN_STEP, bindings, help_rows
from peaking.live.state import LiveState
from peaking.view.scaling import Size, fitted, size_of
from peaking.view.scene import Scene
from peaking.view.screen import Overlay, Screen, size_with_bar
from peaking.view.status import Status
from peaking.window.window import Click, Drag, Event, KeyPress, RightClick, Wheel, Window

_LARGEST_AT_START = (1280, 720)
_SMALLEST_AT_START = (640, 360)


def starting_size(frame: Size) -> Size:
    """Pixel for pixel where that fits a small screen and leaves room for the status line."""
    if frame[0] > _LARGEST_AT_START[0] or frame[1] > _LARGEST_AT_START[1]:
        frame = fitted(frame, _LARGEST_AT_START)
    return size_with_bar(
        (max(frame[0], _SMALLEST_AT_START[0]), max(frame[1], _SMALLEST_AT_START[1]))
    )


class WindowOutput:
    def __init__(self, state: LiveState) -> None:
        lens, playback = state.source.focus_ring is not None, state.source.transport is not None
        self._state = state
        self._keys = bindings(lens=lens, playback=playback)
        self._help = help_rows(lens=lens, playback=playback)
        self._screen = Screen()
        title = f"peaking - {state.source.description}"
        self._window = Window(title, starting_size(_LARGEST_AT_START))
        self._sized = False
        self._drawn: object = None
        self._canvas: np.ndarray | None = None
        self._events: list[Event] = []

    def draw(self, scene: Scene | None, status: Status) -> None:
        state, window = self._state, self._window
        if window.closed:
            return
        if scene and not self._sized:
            self._sized = True
            if not state.full_screen:
                window.resize(starting_size(size_of(scene.frame)))
        overlay = Overlay(
            state.settings, status, state.meter, self._help, state.help_page, window.dragged
        )
        content = scene, overlay, window.size, state.meter.best
        if content != self._drawn:
            self._drawn = content
            self._canvas = self._screen.draw(scene, overlay, window.size)
            state.help_page_count = self._screen.help_page_count

    def show(self) -> None:
        if self._canvas is not None:
            self._window.show(self._canvas)
            self._canvas = None
        self._window.set_full_screen(self._state.full_screen)
        self._events += self._window.poll()

    def listen(self) -> None:
        events, self._events = self._events, []
        for event in events:
            self._handle(event)
        if self._window.closed:
            perform(self._state, "quit")

    def close(self) -> None:
        self._window.close()

    def _handle(self, event: Event) -> None:
        state = self._state
        match event:
            case KeyPress(key) if key in self._keys:
                perform(state, *self._keys[key])
            case Click() if state.help_page is not None:
                perform(state, "back")
            case Click(x, y):
                perform(state, "magnify", self._screen.locate(x, y))
            case Drag(box):
                perform(state, "measure", self._screen.area(box))
            case RightClick():
                perform(state, "clear")
            case Wheel(notches) if state.source.focus_ring:
                perform(state, "turn", min(max(notches * TURN_STEP, -1), 1))
            case Wheel(notches) if state.settings.magnifier != "off" and notches:
                perform(state, "nudge", ("zoom", 1 if notches > 0 else -1))
