"""The OpenCV window: pictures out, keys and mouse gestures in. Use it on the main thread only."""

import contextlib
import sys
import threading
from typing import NamedTuple

import cv2
import numpy as np

from peaking.geometry import Box
from peaking.view.scaling import Size
from peaking.window import window_qt

_NAME = "peaking"
_LEAST_DRAG = 8  # pixels; anything shorter is a click
_WHEEL_NOTCH = 120

# Codes of X11, Windows and macOS.
_NAMED_KEYS = {
    "Left": (0xFF51, 0x250000, 0xF702),
    "Up": (0xFF52, 0x260000, 0xF700),
    "Right": (0xFF53, 0x270000, 0xF703),
    "Down": (0xFF54, 0x280000, 0xF701),
    "F1": (0xFFBE, 0x700000, 0xF704),
    "F11": (0xFFC8, 0x7A0000, 0xF70E),
    "Esc": (27, 0xFF1B),
    "Space": (32,),
    "+": (0xFFAB,),
    "-": (0xFFAD,),
}
_KEY_NAMES = {code: name for name, codes in _NAMED_KEYS.items() for code in codes}


class KeyPress(NamedTuple):
    key: str


class Click(NamedTuple):
    x: int
    y: int


class RightClick(NamedTuple):
    pass


class Drag(NamedTuple):
    box: Box


class Wheel(NamedTuple):
    notches: float


Event = KeyPress | Click | RightClick | Drag | Wheel


def key_name(code: int) -> str | None:
    """Letters come in upper case, since not every backend tells the two apart."""
    if sys.platform == "linux":
        code &= 0xFFFF  # GTK puts Num Lock and other modifiers above these bits
    return _KEY_NAMES.get(code, chr(code).upper() if 32 < code < 127 else None)


class Window:
    """Check `window_probe.why_no_window` first."""

    def __init__(self, title: str, size: Size) -> None:
        if threading.current_thread() is not threading.main_thread():
            raise RuntimeError("the window must be opened on the main thread")
        self.size = size
        self.closed = False
        self.dragged: Box | None = None
        self._events: list[Event] = []
        self._pressed_at: tuple[int, int] | None = None
        self._seen_open = False
        self._full_screen = False
        window_qt.prepare()
        # A free ratio makes the picture fill the window, so what is drawn is shown pixel for pixel.
        cv2.namedWindow(_NAME, cv2.WINDOW_NORMAL | cv2.WINDOW_FREERATIO | cv2.WINDOW_GUI_NORMAL)
        cv2.setWindowTitle(_NAME, title.encode(errors="replace").decode())  # any file name
        cv2.setMouseCallback(_NAME, self._on_mouse)
        self.resize(size)
        self._check_open()

    def resize(self, size: Size) -> None:
        self.size = size
        cv2.resizeWindow(_NAME, *size)

    def set_full_screen(self, full_screen: bool) -> None:
        if full_screen != self._full_screen and not self.closed:
            self._full_screen = full_screen
            mode = cv2.WINDOW_FULLSCREEN if full_screen else cv2.WINDOW_NORMAL
            cv2.setWindowProperty(_NAME, cv2.WND_PROP_FULLSCREEN, mode)

    def show(self, canvas: np.ndarray) -> None:
        """The picture appears at the next `poll`."""
        if not self.closed:  # or it would open again
            cv2.imshow(_NAME, canvas)

    def poll(self) -> list[Event]:
        """Let the window work, and return what the user did since the last call."""
        code = cv2.waitKeyEx(1)
        if code != -1 and (name := key_name(code)):
            self._events.append(KeyPress(name))
        self._check_open()
        if not self.closed:
            _, _, width, height = cv2.getWindowImageRect(_NAME)
            if width > 0 and height > 0:
                self.size = width, height
        events, self._events = self._events, []
        return events

    def close(self) -> None:
        self.closed = True
        with contextlib.suppress(cv2.error):  # the user closed it first
            cv2.destroyWindow(_NAME)
            cv2.waitKey(1)

    def _check_open(self) -> None:
        try:
            visible = cv2.getWindowProperty(_NAME, cv2.WND_PROP_VISIBLE) >= 1
            gone = cv2.getWindowProperty(_NAME, cv2.WND_PROP_AUTOSIZE) < 0
        except cv2.error:
            visible, gone = False, True
        # Some backends call every window invisible, so that counts only after it was seen open.
        self.closed = self.closed or gone or (self._seen_open and not visible)
        self._seen_open = self._seen_open or visible

    def _on_mouse(self, event: int, x: int, y: int, flags: int, _: object = None) -> None:
        if event in (cv2.EVENT_MOUSEWHEEL, cv2.EVENT_MOUSEHWHEEL):
            left, top, _width, _height = cv2.getWindowImageRect(_NAME)
            window_qt.undo_wheel_zoom(left + x, top + y)
            # macOS gives the amount in place of the position.
            amount = y / 3 if sys.platform == "darwin" else (flags >> 16) / _WHEEL_NOTCH
            self._events.append(Wheel(amount))
        elif event == cv2.EVENT_RBUTTONDOWN:
            self._events.append(RightClick())
        elif event in (cv2.EVENT_LBUTTONDOWN, cv2.EVENT_LBUTTONDBLCLK):
            self._pressed_at = x, y
        elif self._pressed_at and event in (cv2.EVENT_MOUSEMOVE, cv2.EVENT_LBUTTONUP):
            from_x, from_y = self._pressed_at
            box = Box(min(x, from_x), min(y, from_y), abs(x - from_x), abs(y - from_y))
            self.dragged = box if min(box.width, box.height) >= _LEAST_DRAG else None
            if event == cv2.EVENT_LBUTTONUP:
                self._events.append(Drag(box) if self.dragged else Click(x, y))
                self._pressed_at = self.dragged = None
