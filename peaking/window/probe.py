"""Finding out whether a window can open. Asking Qt would abort the process if it cannot."""

import ctypes
import os
import sys
from pathlib import Path

import cv2


def why_no_window() -> str | None:
    """None if a window can open, and otherwise the reason."""
    framework = cv2.currentUIFramework()
    if not framework:
        return "this OpenCV was built without windows"
    if sys.platform == "win32":
        return None
    if sys.platform == "darwin":
        return "there is no display over SSH" if "SSH_CONNECTION" in os.environ else None
    if framework == "WAYLAND":
        return None if os.environ.get("WAYLAND_DISPLAY") else "there is no display"
    if not os.environ.get("DISPLAY"):
        if os.environ.get("WAYLAND_DISPLAY"):
            return "OpenCV's window needs XWayland, which is not running"
        return "there is no display"
    try:
        if plugin := bundled_qt_plugin():
            ctypes.CDLL(str(plugin))
        answers = _x_server_answers()
    except OSError as error:
        return f"a library for the window is missing ({error})"
    return None if answers else f"the display {os.environ['DISPLAY']} does not answer"


def bundled_qt_plugin() -> Path | None:
    """OpenCV's Linux wheels bring their own Qt, which speaks X11 only."""
    plugin = Path(cv2.__file__).parent / "qt" / "plugins" / "platforms" / "libqxcb.so"
    return plugin if plugin.is_file() else None


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # A server with no other client restarts when this one leaves, and Qt would then find it gone.
    # So a good connection stays open.
    if xcb.xcb_connection_has_error(connection):
        xcb.xcb_disconnect(connection)
        return False
    return True
