"""Sending the newest picture to each viewer, at that viewer's own pace."""

import asyncio
import contextlib
import json
import time
from dataclasses import dataclass, field
from typing import Any

import cv2
import numpy as np
from aiohttp import WSMsgType, web

from peaking.options import Option

# Full-resolution colour: the usual halving would wash out a red line one pixel wide.
_JPEG = (
    cv2.IMWRITE_JPEG_QUALITY, 85,
    cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444,
)  # fmt: skip
_WIDTH = Option(0, "", int, limits=(16, 16384))
_WATCHING_SECONDS = 1.0  # a viewer that has not asked for this long has stopped watching
_SIGN_OF_LIFE_SECONDS = 2.0


def encode_jpeg(picture: np.ndarray) -> bytes:
    return cv2.imencode(".jpg", picture, _JPEG)[1].tobytes()


@dataclass(eq=False)
class _Viewer:
    width: int = 0
    served_at: float = 0.0
    waiting: bool = False
    asked: asyncio.Event = field(default_factory=asyncio.Event)
    news: asyncio.Event = field(default_factory=asyncio.Event)


@dataclass(eq=False)
class _Picture:
    pixels: np.ndarray
    jpeg: asyncio.Future[bytes] | None = None


class Feed:
    """A viewer asks for each update, so nothing queues for one that stalls.

    Its message is `{"width": pixels}`. The answer is a report in JSON, followed by a JPEG if the
    report's `picture` is true. Other threads may only read.
    """

    def __init__(self, setup: dict[str, Any]) -> None:
        self.viewers: frozenset[_Viewer] = frozenset()
        self.audience = 0  # goes up whenever watching starts again, which needs a new picture
        self._setup = setup
        self._report: dict[str, Any] = {}
        self._picture: _Picture | None = None

    @property
    def wanted_width(self) -> int:
        """The widest picture that anybody wants; 0 when nobody is watching."""
        since = time.monotonic() - _WATCHING_SECONDS
        watching = (one for one in self.viewers if one.waiting or one.served_at > since)
        return max((viewer.width for viewer in watching), default=0)

    def publish(self, report: dict[str, Any], picture: np.ndarray | None) -> None:
        self._report = report
        if picture is not None:
            self._picture = _Picture(picture)
        for viewer in self.viewers:
            viewer.news.set()

    async def serve(self, socket: web.WebSocketResponse) -> None:
        viewer = _Viewer()
        self.viewers |= {viewer}
        sender = asyncio.create_task(self._send(socket, viewer))
        try:
            async for message in socket:
                if message.type is not WSMsgType.TEXT:
                    break
                try:
                    width = _WIDTH.checked("width", json.loads(message.data)["width"])
                except (KeyError, TypeError, ValueError, RecursionError):
                    break
                if not self.wanted_width:  # nothing was drawn meanwhile, so what is here is old
                    self._picture = None
                    self.audience += 1
                elif not viewer.width:
                    viewer.news.set()
                viewer.width, viewer.waiting = width, True
                viewer.asked.set()
        finally:
            self.viewers -= {viewer}
            sender.cancel()

    async def _send(self, socket: web.WebSocketResponse, viewer: _Viewer) -> None:
        sent: _Picture | None = None
        with contextlib.suppress(ConnectionError):
            await socket.send_json({"setup": self._setup})
            while True:
                await viewer.asked.wait()
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(viewer.news.wait(), _SIGN_OF_LIFE_SECONDS)
                viewer.news.clear()
                viewer.asked.clear()
                viewer.served_at, viewer.waiting = time.monotonic(), False
                report, picture = self._report, self._picture
                jpeg = await _encoded(picture) if picture and picture is not sent else None
                sent = picture
                await socket.send_json({**report, "picture": jpeg is not None})
                if jpeg:
                    await socket.send_bytes(jpeg)


async def _encoded(picture: _Picture) -> bytes:
    """Encoded when the first viewer needs it, and once for all."""
    if picture.jpeg is None:
        picture.jpeg = asyncio.get_running_loop().run_in_executor(None, encode_jpeg, picture.pixels)
    return await asyncio.shield(picture.jpeg)
