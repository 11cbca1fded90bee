"""Asking a Linux camera for what OpenCV does not tell: its modes, and its controls' ranges."""

import os
import struct
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

from peaking.sources.base import Control, Mode


class _Request(NamedTuple):
    number: int
    layout: str


_FORMATS, _SIZES = _Request(2, "3I32s5I"), _Request(74, "11I")
_INTERVALS, _QUERY = _Request(75, "13I"), _Request(36, "2I32s4i3I")
_GET, _SET = _Request(27, "Ii"), _Request(28, "Ii")
_CAPTURE = _DISCRETE = 1
_UNUSABLE = 0x1 | 0x4  # flags: disabled, or read-only
_USER, _CAMERA = 0x980900, 0x9A0900
_CONTROLS = {
    "auto-exposure": (_CAMERA + 1,),
    "exposure": (_CAMERA + 2, _USER + 17),
    "auto-gain": (_USER + 18,),
    "gain": (_USER + 19,),
    "auto-white-balance": (_USER + 12,),
    "white-balance": (_USER + 26,),
    "sharpening": (_USER + 27,),
}
_MANUAL, _AUTOMATIC = 1, (3, 0)  # of exposure; most webcams have only the aperture's priority
_USUAL_SIZES = (640, 480), (1280, 720), (1920, 1080), (3840, 2160)


def _ask(path: str, request: _Request, *values: Any) -> tuple[Any, ...]:
    """The first fields are given, and all come back. A second handle does not disturb capture."""
    import fcntl

    data = bytearray(struct.calcsize(request.layout))
    struct.pack_into(f"{len(values)}i", data, 0, *values)
    handle = os.open(path, os.O_RDWR | os.O_NONBLOCK)
    try:
        fcntl.ioctl(handle, 0xC0005600 | len(data) << 16 | request.number, data)
    finally:
        os.close(handle)
    return struct.unpack(request.layout, data)


def _each(path: str, request: _Request, *values: int) -> Iterator[tuple[Any, ...]]:
    with suppress(OSError):
        for index in count():
            yield _ask(path, request, index, *values)


def modes_of(path: str) -> tuple[Mode, ...]:
    modes = []
    for _, _, _, _, code, *_ in _each(path, _FORMATS, _CAPTURE):
        name = (code & 0x7FFFFFFF).to_bytes(4, "little").decode("ascii", "replace").strip()
        for size in _sizes(path, code := struct.unpack("i", struct.pack("I", code))[0]):
            intervals = _each(path, _INTERVALS, code, *size)
            rates = [
                over / seconds for *_, seconds, over in (one[:7] for one in intervals) if seconds
            ]
            modes += [Mode(*size, rate, name) for rate in sorted(rates, reverse=True) or [0.0]]
    return tuple(dict.fromkeys(modes))


def _sizes(path: str, code: int) -> Iterator[tuple[int, int]]:
    for _, _, kind, *fields in _each(path, _SIZES, code):
        if kind == _DISCRETE:
            yield fields[0], fields[1]
        else:  # any size within a range
            narrowest, widest, _, lowest, highest = fields[:5]
            for width, height in (*_USUAL_SIZES, (widest, highest)):
                if narrowest <= width <= widest and lowest <= height <= highest:
                    yield width, height


class V4l2Driver:
    def __init__(self, path: str) -> None:
        self._path = path
        self._ids: dict[str, int] = {}
        self._automatic: tuple[int, ...] = _AUTOMATIC

    def read(self) -> list[Control]:
        found: dict[str, Control] = {}
        for name, ids in _CONTROLS.items():
            for one in ids:
                with suppress(OSError):
                    _, _, _, low, high, step, _, flags, *_ = _ask(self._path, _QUERY, one)
                    value = _ask(self._path, _GET, one)[1]
                    if name in found or flags & _UNUSABLE:
                        continue
                    if name == "auto-exposure":
                        self._automatic = _AUTOMATIC if value == _MANUAL else (value,)
                        value, low, high = int(value != _MANUAL), 0, 1
                    self._ids[name], found[name] = one, Control.named(name, value, low, high, step)
        return list(found.values())

    def write(self, name: str, value: int) -> None:
        choices: tuple[int, ...] = (value,)
        if name == "auto-exposure":
            choices = self._automatic if value else (_MANUAL,)
        for choice in choices if name in self._ids else ():
            with suppress(OSError):
                _ask(self._path, _SET, self._ids[name], choice)
                return
