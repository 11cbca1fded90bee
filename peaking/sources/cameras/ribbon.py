"""A Raspberry Pi's ribbon cameras, which only libcamera can drive: through rpicam-vid on a pipe."""

import re
import shutil
import subprocess
import tempfile
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from peaking.errors import PeakingError
from peaking.sources.base import Mode

_PROGRAMS = "rpicam-vid", "libcamera-vid"  # the second is its name before Raspberry Pi OS 12
_CAMERA = re.compile(r"^(\d+) : (\S+).*\((.*)\)\s*$((?:\n[ \t].*)*)", re.MULTILINE)
_MODE = re.compile(r"(\d+)x(\d+) \[([\d.]+) fps")
_LISTING_S, _ENDING_S = 15, 0.5
_QUALITY = 90  # its own 50 leaves blocks, which look sharp


class Ribbon(NamedTuple):
    number: int
    sensor: str
    modes: tuple[Mode, ...]


def _program() -> str | None:
    return next(filter(None, map(shutil.which, _PROGRAMS)), None)


def ribbon_cameras() -> tuple[Ribbon, ...]:
    program = _program()
    return _listed_by(program) if program else ()


@cache  # they cannot be plugged in while the Pi runs, and listing one that is in use fails
def _listed_by(program: str) -> tuple[Ribbon, ...]:
    try:
        listing = subprocess.run(
            [program, "--list-cameras"], timeout=_LISTING_S, text=True, errors="replace",
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        ).stdout  # fmt: skip
    except (OSError, subprocess.TimeoutExpired):
        return ()
    cameras = []
    for number, sensor, place, rest in _CAMERA.findall(listing):
        modes = (Mode(int(w), int(h), float(fps), "MJPG") for w, h, fps in _MODE.findall(rest))
        if "/usb" not in place:  # older releases list webcams too
            cameras.append(Ribbon(int(number), sensor, tuple(dict.fromkeys(modes))))
    return tuple(cameras)


class Rpicam:
    """One run of the program. If we are killed, the broken pipe ends it."""

    def __init__(self, number: int, size: tuple[int, int], fps: float) -> None:
        options = {
            "camera": number, "width": size[0], "height": size[1], "framerate": f"{fps:g}",
            "timeout": 0, "codec": "mjpeg", "quality": _QUALITY, "output": "-",
        }  # fmt: skip
        command = [_program() or _PROGRAMS[0], "--nopreview", "--flush"]
        command += [str(part) for name, value in options.items() for part in (f"--{name}", value)]
        self._messages = tempfile.TemporaryFile()  # noqa: SIM115 (`close` does that)
        try:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=self._messages
            )
        except OSError as error:
            raise PeakingError(f"cannot start {command[0]}: {error.strerror}") from None
        assert self._process.stdout
        self._output, self.handle = self._process.stdout, self._process.stdout.fileno()

    def complaint(self) -> str:
        self._messages.seek(0)
        lines = self._messages.read(65536).decode(errors="replace").strip().splitlines()
        errors = [line for line in lines if "ERROR" in line] or lines or ["it gave no picture"]
        return errors[-1].removeprefix("ERROR:").strip(" *")

    def stop(self) -> None:
        """From any thread."""
        self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_ENDING_S)
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.stop()
        self._output.close()
        self._messages.close()
