"""The browser page as an output of the loop."""

import dataclasses
import queue
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import numpy as np

from peaking.colours import NAMED, to_hex
from peaking.live.actions import ACTIONS, check_remote, label_of, perform
from peaking.live.keys import TURN_STEP, bindings
from peaking.live.state import LiveState
from peaking.options import options_of
from peaking.page.address import Listener
from peaking.page.server import Server
from peaking.settings import Settings
from peaking.view.composer import Composer
from peaking.view.exposure import BANDS
from peaking.view.meter import HISTORY
from peaking.view.scaling import fitted, size_of
from peaking.view.scene import Scene
from peaking.view.status import Status

_MOST_WAITING = 256
_LARGEST_SIDE = 1920


class PageOutput:
    """`request` and `snapshot` are called by the server's thread, the rest by the loop's."""

    def __init__(self, state: LiveState, listener: Listener) -> None:
        self._state = state
        self._tasks: queue.Queue[Callable[[], None]] = queue.Queue(_MOST_WAITING)
        self._composer = Composer()
        self._drawn: object = None
        self._picture: np.ndarray | None = None
        self._status = Status()
        self._report: dict[str, Any] = {}
        self._server = Server(listener, self, self._setup())

    def request(self, action: Any, value: Any) -> None:
        check_remote(action, value)
        self._tasks.put_nowait(lambda: perform(self._state, action, value))

    def snapshot(self, highlighted: bool) -> Future[np.ndarray | None]:
        future: Future[np.ndarray | None] = Future()

        def take() -> None:
            if future.set_running_or_notify_cancel():
                scene, saver = self._state.scene, self._state.saver
                if scene is None:
                    future.set_result(None)
                else:
                    future.set_result(saver.highlighted(scene) if highlighted else scene.frame)

        self._tasks.put_nowait(take)
        return future

    def listen(self) -> None:
        for _ in range(self._tasks.qsize()):
            self._tasks.get_nowait()()

    def draw(self, scene: Scene | None, status: Status) -> None:
        self._status = status
        feed = self._server.feed
        width = feed.wanted_width
        if scene and width and (content := (scene, width, feed.audience)) != self._drawn:
            self._drawn = content
            size = fitted(size_of(scene.frame), (min(width, _LARGEST_SIDE), _LARGEST_SIDE))
            self._picture = self._composer.draw(scene, size)

    def show(self) -> None:
        if not self._server.feed.wanted_width:
            self._drawn = self._picture = None
            return
        report = self._describe()
        if self._picture is not None or report != self._report:
            self._server.publish(report, self._picture)
            self._report, self._picture = report, None

    def close(self) -> None:
        self._server.close()

    def _setup(self) -> dict[str, Any]:
        """What the page builds its controls from."""
        source = self._state.source
        keys = bindings(lens=source.focus_ring is not None, playback=source.transport is not None)
        return {
            "source": source.description,
            "options": {
                name: {
                    "label": label_of(name),
                    "help": spec.help,
                    "kind": spec.kind.__name__,
                    "choices": spec.choices,
                    "limits": spec.limits,
                }
                for name, spec in options_of(Settings).items()
            },
            "colours": {name: to_hex(colour) for name, colour in NAMED.items()},
            "bands": [band._asdict() | {"colour": to_hex(band.colour)} for band in BANDS],
            "keys": {key: request for key, request in keys.items() if ACTIONS[request[0]].remote},
            "turnStep": TURN_STEP,
            "history": HISTORY,
        }

    def _describe(self) -> dict[str, Any]:
        state, status = self._state, self._status
        ring, transport, meter = state.source.focus_ring, state.source.transport, state.meter
        return {
            "settings": vars(state.settings),
            "status": dataclasses.asdict(status),
            "fields": [field._asdict() for field in status.fields(state.settings) if field.right],
            "meter": {
                "value": meter.value,
                "best": meter.best,
                "floor": meter.floor,
                "atBest": meter.at_best,
                "history": [round(score, 2) for score in meter.history],
            },
            "region": state.region,
            "shown": self._composer.shown,
            "ring": ring and {"position": ring.position, "automatic": ring.automatic},
            "transport": transport
            and {"paused": transport.paused or state.source.ended, "looping": transport.looping},
        }
