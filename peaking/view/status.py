"""The status line: what it says, and how the window draws it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from peaking.colours import AUTO, GRADES, Bgr, to_bgr
from peaking.settings import Settings
from peaking.view.text import ALERT, INK, MUTED, PANEL, WARNING, panel_sprite, text_sprite

_TONES = {"plain": INK, "muted": MUTED, "warning": WARNING, "alert": ALERT}


class Field(NamedTuple):
    """A few words. Where room is short, the highest `rank` goes first."""

    text: str
    tone: str = "plain"
    rank: int = 0
    right: bool = False


@dataclass(frozen=True)
class Status:
    """How the program is doing."""

    fps: float = 0.0
    ms: float = 0.0
    budget_ms: float | None = None
    budget_note: str = ""
    dropped: int = 0
    trouble: str = ""
    notice: str = ""  # the answer to the last key
    playback: str = ""
    lens: str = ""
    recording: str = ""

    def fields(self, settings: Settings) -> tuple[Field, ...]:
        against = f" / {self.budget_ms:.1f}" if self.budget_ms else ""
        fields = (
            Field(settings.detector, rank=1),
            Field(f"sensitivity {settings.sensitivity}", rank=5),
            Field(self.lens, "muted", rank=8),
            Field(self.playback, "muted", rank=6),
            Field(self.recording, "alert"),
            Field(self.trouble, "alert", rank=2),
            Field(self.budget_note, "warning", rank=2, right=True),
            Field(f"{self.fps:.0f} fps", "muted", rank=4, right=True),
            Field(f"{self.ms:.1f}{against} ms", "muted", rank=4, right=True),
            Field(f"{self.dropped} dropped", "muted", rank=7, right=True),
        )
        return tuple(field for field in fields if field.text)


def clock_time(seconds: float) -> str:
    minutes, rest = divmod(max(0, int(seconds)), 60)
    return (
        f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes >= 60 else f"{minutes}:{rest:02}"
    )


def bar_height(scale: float) -> int:
    return round(32 * scale)


@lru_cache(maxsize=1)
def status_bar(status: Status, settings: Settings, width: int, scale: float) -> np.ndarray:
    """An opaque strip, so the picture never competes with it."""
    height, size, gap = bar_height(scale), round(15 * scale), round(18 * scale)
    bar = np.full((height, width, 3), PANEL, np.uint8)
    dot = round(10 * scale)
    left = round(14 * scale)
    right = width - left
    for colour in _swatches(settings):
        panel_sprite(dot, dot, dot // 2, colour, 1.0).stamp(bar, left, (height - dot) // 2)
        left += dot + dot // 3
    left += dot // 2

    mode = Field("Focus peaking", rank=9)
    if not settings.highlights:
        mode = Field("Peaking off", "warning", rank=1)
    fields = [mode, *status.fields(settings), Field("H for help", rank=3, right=True)]
    widths = {field: text_sprite(field.text, size, _TONES[field.tone]).width for field in fields}
    while len(fields) > 1 and sum(widths[field] + gap for field in fields) - gap > right - left:
        fields.remove(max(reversed(fields), key=lambda field: field.rank))

    x_right = right + gap - sum(widths[field] + gap for field in fields if field.right)
    for field in fields:
        words = text_sprite(field.text, size, _TONES[field.tone])
        words.stamp(bar, x_right if field.right else left, (height - words.height) // 2)
        if field.right:
            x_right += words.width + gap
        else:
            left += words.width + gap
    return bar


def _swatches(settings: Settings) -> tuple[Bgr, ...]:
    if not settings.highlights:
        return (MUTED,)
    if settings.graded:
        return GRADES
    return (INK if settings.color == AUTO else to_bgr(settings.color),)
