"""Finding out whether a window can open. Where Qt cannot start, it aborts the whole process."""

import ctypes
import os
import re
import subprocess
import sys
from importlib.util import find_spec
from typing import NamedTuple

# What Qt needs of the system, and the packages of Debian and Ubuntu that hold it.
_PACKAGES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
_TRIAL = "from PySide6.QtWidgets import QApplication; QApplication([])"
_TRIAL_SECONDS = 60


class NoWindow(NamedTuple):
    reason: str
    on_desktop: bool = False  # whether there is a screen on which a browser could open


def why_no_window() -> NoWindow | None:
    _undo_opencv()
    chosen, has_wayland = os.environ.get("QT_QPA_PLATFORM"), os.environ.get("WAYLAND_DISPLAY")
    if chosen == "wayland" and "DISPLAY" in os.environ and not has_wayland:
        # A desktop's settings outlast it in a terminal multiplexer, or over SSH.
        chosen = os.environ["QT_QPA_PLATFORM"] = "xcb"
    is_unix = sys.platform not in ("win32", "darwin")
    if not chosen and sys.platform == "darwin" and "SSH_CONNECTION" in os.environ:
        return NoWindow("there is no display over SSH")
    if is_unix and chosen in (None, "", "xcb") and not has_wayland:
        if not os.environ.get("DISPLAY"):
            return NoWindow("there is no display")
        if _x_server_is_silent():
            return NoWindow(f"the display {os.environ['DISPLAY']} does not answer")
    if not find_spec("PySide6"):
        return NoWindow("Qt is missing; install it with: pip install PySide6-Essentials", True)
    failure = _try_qt() if is_unix or chosen else _try_import()
    return NoWindow(f"Qt cannot start: {failure}", True) if failure else None


def _undo_opencv() -> None:
    """Importing cv2 points these at its own copy of Qt 5."""
    for name in ("QT_QPA_PLATFORM_PLUGIN_PATH", "QT_QPA_FONTDIR"):
        if "cv2" in os.environ.get(name, ""):
            del os.environ[name]


def _try_import() -> str | None:
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        return f"{error}; install PySide6-Essentials again"
    return None


def _try_qt() -> str | None:
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL],
            stdin=subprocess.DEVNULL, capture_output=True, timeout=_TRIAL_SECONDS,
            text=True, errors="replace",
        )  # fmt: skip
    except (OSError, subprocess.TimeoutExpired):
        return "it gives no answer"
    if trial.returncode == 0:
        return None
    if sys.platform == "linux" and (missing := [p for n, p in _PACKAGES.items() if not _loads(n)]):
        return (
            f"it needs system packages; on Debian and Ubuntu: sudo apt install {' '.join(missing)}"
        )
    cause = re.search(r"Could not .*|\w+Error: .*", trial.stderr)
    return cause[0] if cause else f"it ended with status {trial.returncode}"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _x_server_is_silent() -> bool:
    if not _loads("libxcb.so.1"):
        return False  # there is no telling, but Qt's trial will name what is missing
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # A server with no other client restarts when this one leaves, and Qt would then find it gone.
    # So a good connection stays open.
    if is_silent := bool(xcb.xcb_connection_has_error(connection)):
        xcb.xcb_disconnect(connection)
    return is_silent
