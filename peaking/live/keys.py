"""Which key asks for which action. The help, the page and the guide are made from this table."""

from typing import Any, NamedTuple

from peaking.view.help import HelpRow

Request = tuple[str, Any]  # an action's name, and its value

TURN_STEP = 0.02


class KeyRow(NamedTuple):
    text: str
    keys: dict[str, Request]


def _cycle(key: str, setting: str, text: str) -> KeyRow:
    return KeyRow(text, {key: ("cycle", setting)})


def _do(key: str, action: str, text: str) -> KeyRow:
    return KeyRow(text, {key: (action, None)})


def _nudge(down: str, up: str, setting: str, step: int, text: str) -> KeyRow:
    return KeyRow(text, {down: ("nudge", (setting, -step)), up: ("nudge", (setting, step))})


LENS, PLAYBACK = "Lens", "Playback"
KEY_GROUPS = {
    "Highlights": (
        _cycle("P", "highlights", "Peaking on or off"),
        _nudge("-", "+", "sensitivity", 1, "Sensitivity"),
        _cycle("D", "detector", "Detector"),
        _cycle("C", "color", "Colour"),
        _cycle("G", "graded", "Graded colours"),
        _cycle("T", "thickness", "Thickness"),
        _cycle("K", "corners", "Corners"),
    ),
    "Picture": (
        _cycle("B", "grey", "Grey picture"),
        _cycle("E", "edges_only", "Edges only"),
        _cycle("1", "tone", "Tone curve"),
        _cycle("2", "detail", "Detail filter"),
        _cycle("3", "segment", "Threshold, posterise"),
    ),
    "Aids": (
        _cycle("M", "magnifier", "Magnifier"),
        _cycle("X", "zoom", "Magnification"),
        _cycle("O", "meter", "Focus meter"),
        _do("U", "reset-meter", "Reset the meter"),
        _cycle("Z", "zebra", "Zebra stripes"),
        _nudge("9", "0", "zebra_level", 5, "Zebra level"),
        _cycle("V", "false_color", "False colour"),
        _cycle("I", "histogram", "Histogram"),
    ),
    LENS: (
        KeyRow("Turn the focus", {"[": ("turn", -TURN_STEP), "]": ("turn", TURN_STEP)}),
        _do("A", "autofocus", "Automatic focus"),
    ),
    PLAYBACK: (
        _do("Space", "pause", "Pause or play"),
        KeyRow("One frame", {",": ("step", -1), ".": ("step", 1)}),
        KeyRow("Five seconds", {"Left": ("seek", -5), "Right": ("seek", 5)}),
        _do("L", "loop", "Loop"),
    ),
    "Program": (
        _do("S", "snapshot", "Snapshot"),
        _do("R", "record", "Record or stop"),
        _do("F", "full-screen", "Full screen"),
        _do("H", "help", "Help"),
        KeyRow("Quit", {"Q": ("quit", None), "Esc": ("back", None)}),
    ),
}
_ALIASES = {"=": "+", "Up": "+", "_": "-", "Down": "-", "?": "H", "F1": "H", "F11": "F"}
_MOUSE = {"Click": "Magnify there", "Drag": "Meter a region", "Right click": "Clear both"}


def _groups(*, lens: bool, playback: bool) -> dict[str, tuple[KeyRow, ...]]:
    absent = {LENS: not lens, PLAYBACK: not playback}
    return {group: rows for group, rows in KEY_GROUPS.items() if not absent.get(group)}


def bindings(*, lens: bool, playback: bool) -> dict[str, Request]:
    """Every key. With a lens and nothing to wind, the left and right arrows turn the focus."""
    keys = {
        key: request
        for rows in KEY_GROUPS.values()
        for row in rows
        for key, request in row.keys.items()
    }
    aliases = _ALIASES | ({"Left": "[", "Right": "]"} if lens and not playback else {})
    return keys | {alias: keys[key] for alias, key in aliases.items()}


def help_rows(*, lens: bool, playback: bool) -> tuple[HelpRow, ...]:
    """The keys and gestures that work with such a source."""
    gestures = _MOUSE | ({"Wheel": "Turn the focus"} if lens else {})
    return (
        *(
            HelpRow(group, tuple(row.keys), row.text)
            for group, rows in _groups(lens=lens, playback=playback).items()
            for row in rows
        ),
        *(HelpRow("Mouse", (gesture,), text) for gesture, text in gestures.items()),
    )
