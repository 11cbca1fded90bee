"""What the user has chosen. Only the loop's thread changes it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from peaking.options import options_of
from peaking.saving.saver import Saver
from peaking.settings import FOCUS, Settings
from peaking.sources.base import Source
from peaking.view.meter import Meter
from peaking.view.scaling import Area, Spot
from peaking.view.scene import CENTRE, Scene

_NOTICE_SECONDS = 1.6


@dataclass
class LiveState:
    source: Source
    settings: Settings
    saver: Saver
    clock: Callable[[], float] = time.monotonic
    scene: Scene | None = None  # the frame on show
    spot: Spot = CENTRE
    region: Area | None = None
    meter: Meter = field(default_factory=Meter)
    help_page: int | None = None
    help_page_count: int = 1
    full_screen: bool = False
    jumped: bool = False  # the next frame does not follow from the last
    quitting: bool = False
    _notice: tuple[str, float] = ("", 0.0)

    @property
    def notice(self) -> str:
        text, until = self._notice
        return text if self.clock() < until else ""

    def say(self, text: str, seconds: float = _NOTICE_SECONDS) -> None:
        self._notice = text, self.clock() + seconds

    def change(self, **values: Any) -> None:
        before, self.settings = self.settings, replace(self.settings, **values)
        options = options_of(Settings)
        if any(
            options[name].group == FOCUS and getattr(before, name) != getattr(self.settings, name)
            for name in values
        ):
            self.meter.reset()  # scores from before are not comparable
