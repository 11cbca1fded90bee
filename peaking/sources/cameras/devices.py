"""Finding cameras, and telling why one does not open."""

import errno
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import cv2

from peaking.errors import PeakingError
from peaking.sources.base import Mode
from peaking.sources.cameras import v4l2
from peaking.sources.cameras.ribbon import ribbon_cameras
from peaking.sources.urls import without_secrets

_APIS = {
    "v4l2": cv2.CAP_V4L2,
    "dshow": cv2.CAP_DSHOW,
    "msmf": cv2.CAP_MSMF,
    "avfoundation": cv2.CAP_AVFOUNDATION,
    "gstreamer": cv2.CAP_GSTREAMER,
}
_NATIVE = {"win32": "dshow", "darwin": "avfoundation"}
# A Raspberry Pi's receivers, image processors and codecs, which give no picture by themselves.
_NO_CAMERAS = ("unicam", "bcm2835-isp", "bcm2835-codec", "rp1-cfe", "pispbe", "rpivid", "rpi-hevc")
DEFAULT_SIZE = (1280, 720)  # OpenCV's own 640x480 is too coarse to judge focus by
NO_CAMERA = "no camera found; plug one in, or try `peaking demo`"
_SEE_LIST = "`peaking cameras` lists them, and `peaking demo` needs none"


class NoCamera(PeakingError):
    """None was named, and none is plugged in."""


@dataclass(frozen=True)
class Device:
    index: int
    name: str
    path: str = ""
    is_ribbon: bool = False

    @property
    def key(self) -> str:
        """What opens it."""
        return f"pi{self.index}" if self.is_ribbon else str(self.index)

    def __str__(self) -> str:
        return f"camera {self.key}" + (f" ({self.name})" if self.name else "")

    def modes(self) -> tuple[Mode, ...]:
        """Empty where the system does not tell."""
        if self.is_ribbon:
            return next(one.modes for one in ribbon_cameras() if one.number == self.index)
        return v4l2.modes_of(self.path) if self.is_v4l2 else ()

    @property
    def is_v4l2(self) -> bool:
        return os.name == "posix" and self.path.startswith("/dev/")


def api_of(backend: str) -> int:
    """OpenCV's number for a backend. Never "any", as camera indexes differ between backends."""
    if backend == "auto":
        return _APIS[_NATIVE.get(sys.platform, "v4l2")]
    present = [name for name, api in _APIS.items() if cv2.videoio_registry.hasBackend(api)]
    if backend not in present:
        choices = " or ".join([*present, "auto"])
        raise PeakingError(f"the {backend} backend is not available here; use {choices}")
    return _APIS[backend]


def list_cameras(backend: str = "auto") -> list[Device]:
    """Those that OpenCV reaches, and then a Raspberry Pi's ribbon cameras."""
    try:
        from cv2_enumerate_cameras import enumerate_cameras
    except ImportError:  # it has no build for Windows on ARM
        return [Device(index, "") for index in range(4) if _opens(index, backend)]
    try:
        found = enumerate_cameras(api_of(backend))
    except NotImplementedError:
        found = []
    devices = (Device(camera.index, camera.name or "", camera.path or "") for camera in found)
    real = (device for device in devices if not device.name.startswith(_NO_CAMERAS))
    ribbons = [Device(one.number, one.sensor, is_ribbon=True) for one in ribbon_cameras()]
    return sorted(real, key=lambda device: device.index) + ribbons


def _opens(index: int, backend: str) -> bool:
    capture = cv2.VideoCapture(index, api_of(backend))
    try:
        return capture.isOpened()
    finally:
        capture.release()


def find_camera(name: str | None, backend: str = "auto") -> Device:
    """The camera with this index, device path or part of a name; with None, the first."""
    cameras = list_cameras(backend)
    if name is None:
        if not cameras:
            raise NoCamera(NO_CAMERA)
        return cameras[0]
    if name.isascii() and name.isdigit():
        matches = [camera for camera in cameras if camera.key == (name.lstrip("0") or "0")]
        missing = f"there is no camera {name}; check its cable; {_SEE_LIST}"
    elif name.startswith("/dev/"):
        matches = [camera for camera in cameras if camera.path in (name, os.path.realpath(name))]
        missing = f"there is no camera at {name}; check its cable; {_SEE_LIST}"
    else:
        wanted = name.casefold()
        matches = [one for one in cameras if wanted in (one.name.casefold(), one.path, one.key)]
        matches = matches or [camera for camera in cameras if wanted in camera.name.casefold()]
        missing = f"no such file, folder or camera: {without_secrets(name)}"
    if not matches:
        raise PeakingError(missing)
    if len(matches) > 1:
        raise PeakingError(f"{name!r} fits {' and '.join(map(str, matches))}; give the index")
    return matches[0]


def find_again(device: Device, backend: str, others: list[Device]) -> Device:
    """The same camera after a replug, which may have moved it. `others` were there beside it."""
    cameras = list_cameras(backend)
    if device in cameras:
        return device
    for camera in cameras:
        if camera.name == device.name and camera not in others:
            return camera
    raise PeakingError(f"{device} is unplugged")


def why_not(device: Device) -> str:
    """Advice for a camera that is listed but gives no picture. OpenCV does not tell the cause."""
    busy = f"{device} is busy or sends no picture; close other programs that use it"
    if sys.platform == "darwin":
        return f"{busy}, and allow your terminal in System Settings > Privacy & Security > Camera"
    if not device.path.startswith("/dev/"):
        return f"{busy}, and allow desktop apps in Settings > Privacy & security > Camera"
    try:
        os.close(os.open(Path(device.path), os.O_RDWR))
    except PermissionError:
        return (
            f"no permission to use {device}; join the video group with "
            "`sudo usermod -aG video $USER`, then log in again"
        )
    except OSError as error:
        if error.errno != errno.EBUSY:
            return f"{device} is not connected; check its cable"
    return f"{busy} (`fuser -v {device.path}` names them)"
