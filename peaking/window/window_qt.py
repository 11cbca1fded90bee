"""Keeping OpenCV's Qt window quiet, and its own zoom out of the way."""

import contextlib
import ctypes
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import cv2

from peaking.window.probe import bundled_qt_plugin

# QApplication::widgetAt, QWidget::focusProxy and QTimer::singleShot, as the linker spells them:
# in the namespace that OpenCV's wheels give their Qt, and in none.
_FUNCTION_NAMES = (
    (
        "_ZN14QtOpenCVPython12QApplication8widgetAtERKNS_6QPointE",
        "_ZNK14QtOpenCVPython7QWidget10focusProxyEv",
        "_ZN14QtOpenCVPython6QTimer10singleShotEiPKNS_7QObjectEPKc",
    ),
    (
        "_ZN12QApplication8widgetAtERK6QPoint",
        "_ZNK7QWidget10focusProxyEv",
        "_ZN6QTimer10singleShotEiPK7QObjectPKc",
    ),
)
_FUNCTION_TYPES = (
    ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_void_p),
    ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_void_p),
    ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.c_void_p, ctypes.c_char_p),
)


def prepare() -> None:
    """Call before the first window."""
    os.environ.setdefault("QT_LOGGING_RULES", "*.debug=false;*.info=false;*.warning=false")
    if bundled_qt_plugin():
        # The desktop's choices name plugins that this Qt lacks, and its scaling would blur lines.
        os.environ["QT_QPA_PLATFORM"] = "xcb"
        for name in ("QT_QPA_PLATFORMTHEME", "QT_AUTO_SCREEN_SCALE_FACTOR", "QT_SCALE_FACTOR"):
            os.environ.pop(name, None)


def undo_wheel_zoom(x: int, y: int) -> None:
    """Call from the mouse callback, with a point of the window in the screen's coordinates.

    After each wheel event, the window enlarges the whole canvas, status line included. OpenCV has
    no switch for that, so this queues the view's own `resetZoom` slot, which runs before the next
    paint. Where Qt's functions cannot be found it does nothing, and Ctrl+Z does the same by hand.
    """
    if qt := _qt():
        widget_at, focus_proxy, single_shot = qt
        viewport = widget_at((ctypes.c_int * 2)(x, y))
        if viewport and (view := focus_proxy(viewport)):
            single_shot(0, view, b"1resetZoom()")


@cache
def _qt() -> tuple[Callable[..., Any], ...]:
    for module in Path(cv2.__file__).parent.rglob("cv2*.so"):
        for names in _FUNCTION_NAMES:
            with contextlib.suppress(OSError, AttributeError):
                # Names are also looked up in the libraries that the module was linked with.
                library = ctypes.CDLL(str(module))
                pairs = zip(_FUNCTION_TYPES, names, strict=True)
                return tuple(kind((name, library)) for kind, name in pairs)
    return ()
