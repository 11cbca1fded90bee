"""The named actions, by which the window and the page both change the live state."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from peaking.live.state import LiveState
from peaking.options import Option, check_names, options_of
from peaking.settings import Settings
from peaking.sources.base import FocusRing, Transport
from peaking.view.scaling import Area, Spot

_SETTINGS = options_of(Settings)
_LABELS = {
    "color": "Colour",
    "false_color": "False colour",
    "graded": "Graded colours",
    "grey": "Grey picture",
    "zoom": "Magnification",
}
_LEAST_REGION = 0.005


class Unavailable(Exception):
    """The source cannot do what was asked. The text is shown as a notice."""


class Action(NamedTuple):
    run: Callable[[LiveState, Any], None]
    check: Callable[[Any], Any]  # returns the plain value, or raises TypeError or ValueError
    remote: bool = True  # whether the page may ask for it


def label_of(setting: str) -> str:
    return _LABELS.get(setting, setting.replace("_", " ").capitalize())


def perform(state: LiveState, name: str, value: Any = None) -> None:
    action = ACTIONS[name]
    try:
        action.run(state, action.check(value))
    except Unavailable as reason:
        state.say(str(reason))


def check_remote(name: Any, value: Any) -> None:
    """Raise a TypeError or ValueError unless the page may ask for this."""
    if not isinstance(name, str):
        raise TypeError("action must be text")
    check_names([name], [name for name, action in ACTIONS.items() if action.remote], "action")
    ACTIONS[name].check(value)


def _nothing(value: Any) -> None:
    if value is not None:
        raise TypeError("this action takes no value")


def _number(kind: type, low: float, high: float) -> Callable[[Any], Any]:
    return lambda value: Option(0, "", kind, limits=(low, high)).checked("value", value)


def _shares(value: Any, count: int) -> list[float]:
    if not isinstance(value, list | tuple) or len(value) != count:
        raise TypeError(f"value must be {count} numbers from 0 to 1")
    return [_number(float, 0, 1)(part) for part in value]


def _region(value: Any) -> Area | None:
    if value is None:
        return None
    x, y, width, height = _shares(value, 4)
    return Area(x, y, min(width, 1 - x), min(height, 1 - y))


def _settings(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise TypeError("value must hold settings by name")
    check_names(value, _SETTINGS, "setting")
    return {name: _SETTINGS[name].checked(name, given) for name, given in value.items()}


def _steppable(value: Any) -> str:
    names = tuple(name for name, spec in _SETTINGS.items() if spec.kind is not float)
    names = tuple(name for name in names if _SETTINGS[name].default is not None)
    return Option("", "", str, choices=names).checked("value", value)


def _nudge(value: Any) -> tuple[str, int]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise TypeError("value must be a setting and a step")
    if _SETTINGS[name := _steppable(value[0])].kind is not int:
        raise TypeError(f"{name} is not a number")
    return name, _number(int, -100, 100)(value[1])


def _announce(state: LiveState, name: str, value: Any) -> None:
    state.change(**{name: value})
    shown = {True: "on", False: "off"}[value] if isinstance(value, bool) else value
    state.say(f"{label_of(name)}: {shown}")


def _cycle(state: LiveState, name: str) -> None:
    spec, present = _SETTINGS[name], getattr(state.settings, name)
    values: list[Any] = list(spec.choices) or [False, True]
    if spec.limits:
        values = list(range(int(spec.limits[0]), int(spec.limits[1]) + 1))
    following = values.index(present) + 1 if present in values else 0
    _announce(state, name, values[following % len(values)])


def _move(state: LiveState, nudge: tuple[str, int]) -> None:
    name, step = nudge
    low, high = _SETTINGS[name].limits or (-math.inf, math.inf)
    _announce(state, name, int(min(max(getattr(state.settings, name) + step, low), high)))


def _magnify(state: LiveState, spot: Spot) -> None:
    state.spot = spot[0], spot[1]
    if state.settings.magnifier == "off":
        state.change(magnifier="inset")


def _measure(state: LiveState, region: Area | None) -> None:
    state.region = region if region and min(region[2:]) >= _LEAST_REGION else None
    state.meter.reset()
    if state.region:
        state.change(meter=True)


def _clear(state: LiveState, _: None) -> None:
    state.change(magnifier="off")
    if state.region:
        _measure(state, None)


def _reset_meter(state: LiveState, _: None) -> None:
    state.meter.reset()
    state.say("Meter reset")


def _ring(state: LiveState) -> FocusRing:
    if state.source.focus_ring is None:
        raise Unavailable("The focus of this source cannot be turned from here")
    return state.source.focus_ring


def _turn(state: LiveState, amount: float) -> None:
    _ring(state).turn_to(_ring(state).position + amount)


def _autofocus(state: LiveState, _: None) -> None:
    ring = _ring(state)
    ring.set_automatic(not ring.automatic)
    state.say("Focus: automatic" if ring.automatic else "Focus: manual")


def _transport(state: LiveState) -> Transport:
    if state.source.transport is None:
        raise Unavailable("Only a video or a folder can be paused or wound")
    return state.source.transport


def _pause(state: LiveState, _: None) -> None:
    transport = _transport(state)
    if state.source.ended:
        _seek(state, -max(transport.duration or 0, state.saver.source_time) - 1)
        transport.paused = False
    else:
        transport.paused = not transport.paused


def _step(state: LiveState, frames: int) -> None:
    _transport(state).step(frames)
    state.jumped = True


def _seek(state: LiveState, seconds: float) -> None:
    _transport(state).seek(seconds)
    state.jumped = True


def _loop(state: LiveState, _: None) -> None:
    transport = _transport(state)
    transport.looping = not transport.looping
    state.say("Loop: on" if transport.looping else "Loop: off")


def _snapshot(state: LiveState, _: None) -> None:
    if state.scene is None:
        raise Unavailable("There is no picture to save yet")
    state.saver.snapshot(state.scene)


def _help(state: LiveState, _: None) -> None:
    page = 0 if state.help_page is None else state.help_page + 1
    state.help_page = page if page < state.help_page_count else None


def _full_screen(state: LiveState, _: None) -> None:
    state.full_screen = not state.full_screen


def _quit(state: LiveState, _: None) -> None:
    state.quitting = True


def _back(state: LiveState, _: None) -> None:
    if state.help_page is not None:
        state.help_page = None
    elif state.full_screen:
        state.full_screen = False
    else:
        state.quitting = True


ACTIONS = {
    "set": Action(lambda state, values: state.change(**values), _settings),
    "cycle": Action(_cycle, _steppable),
    "nudge": Action(_move, _nudge),
    "magnify": Action(_magnify, lambda value: _shares(value, 2)),
    "measure": Action(_measure, _region),
    "clear": Action(_clear, _nothing),
    "reset-meter": Action(_reset_meter, _nothing),
    "focus": Action(lambda state, position: _ring(state).turn_to(position), _number(float, 0, 1)),
    "turn": Action(_turn, _number(float, -1, 1)),
    "autofocus": Action(_autofocus, _nothing),
    "pause": Action(_pause, _nothing),
    "step": Action(_step, _number(int, -100, 100)),
    "seek": Action(_seek, _number(float, -86400, 86400)),
    "loop": Action(_loop, _nothing),
    "record": Action(lambda state, _: state.saver.toggle_recording(), _nothing),
    "snapshot": Action(_snapshot, _nothing, remote=False),  # the page downloads its own
    "help": Action(_help, _nothing, remote=False),
    "full-screen": Action(_full_screen, _nothing, remote=False),
    "back": Action(_back, _nothing, remote=False),
    "quit": Action(_quit, _nothing, remote=False),
}
