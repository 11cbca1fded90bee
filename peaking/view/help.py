"""The sheet of keys."""

import math
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from peaking.view.scaling import Size
from peaking.view.text import ACCENT, KEYCAP, MUTED, Sprite, panel_sprite, text_sprite

_SMALLEST_TEXT = 10


class HelpRow(NamedTuple):
    group: str
    keys: tuple[str, ...]
    text: str


@lru_cache(maxsize=4)
def help_pages(rows: tuple[HelpRow, ...], room: Size, scale: float) -> tuple[Sprite, ...]:
    """One sheet in the largest text that fits `room`; several where it would be too small."""
    groups = [list(group) for _, group in groupby(rows, lambda row: row.group)]
    for size in range(round(15 * scale), _SMALLEST_TEXT - 1, -1):
        across = max(1, (room[0] - 2 * size) // _column_width(rows, size))
        fit = max(2, (room[1] - 3 * size) // _row_height(size))
        # The shortest columns that need no more than the width allows.
        for tallest in range(max(len(group) + 1 for group in groups), fit + 1):
            columns = _columns(groups, tallest)
            if len(columns) <= min(across, 3):
                return (_sheet(columns, _column_width(rows, size), size),)
    size = _SMALLEST_TEXT + 1
    across = max(1, (room[0] - 2 * size) // _column_width(rows, size))
    fit = max(2, (room[1] - 3 * size) // _row_height(size) - 1)
    pieces = [group[at : at + fit - 1] for group in groups for at in range(0, len(group), fit - 1)]
    columns = _columns(pieces, fit)
    count = math.ceil(len(columns) / across)
    return tuple(
        _sheet(
            columns[page * across : (page + 1) * across], _column_width(rows, size), size,
            footer=f"{page + 1} of {count}: H for more" if page + 1 < count else "",
        )
        for page in range(count)
    )  # fmt: skip


def _columns(groups: list[list[HelpRow]], tallest: int) -> list[list[HelpRow | str]]:
    """Lines are rows, headings, or empty for a gap."""
    columns: list[list[HelpRow | str]] = []
    for group in groups:
        if columns and len(columns[-1]) + 2 + len(group) <= tallest:
            columns[-1] += ["", group[0].group, *group]
        else:
            columns.append([group[0].group, *group])
    return columns


def _sheet(columns: list[list[HelpRow | str]], width: int, size: int, footer: str = "") -> Sprite:
    step, pad = _row_height(size), size
    height = 2 * pad + step * (max(map(len, columns)) + bool(footer))
    sheet = panel_sprite(2 * pad + width * len(columns), height, size, opacity=0.96).copy()
    for across, column in enumerate(columns):
        for down, line in enumerate(column):
            x, y = pad + size // 3 + across * width, pad + down * step
            if isinstance(line, str):
                sheet.add(text_sprite(line, size, ACCENT), x + _keys_width(size), y)
                continue
            x += _keys_width(size)
            sheet.add(text_sprite(line.text, size), x, y)
            x -= size // 2
            for key in reversed(line.keys):
                name = text_sprite(key, size - 1)
                cap_width = max(name.width + size * 2 // 3, size * 3 // 2)
                x -= cap_width + size // 4
                sheet.add(panel_sprite(cap_width, size * 7 // 5, size // 4, KEYCAP, 1.0), x, y)
                sheet.add(name, x + (cap_width - name.width + 1) // 2, y + 1)
    if footer:
        sheet.add(text_sprite(footer, size, MUTED), pad + size // 3, height - pad - step)
    return sheet


def _row_height(size: int) -> int:
    return round(1.7 * size)


def _keys_width(size: int) -> int:
    return round(6.4 * size)


def _column_width(rows: tuple[HelpRow, ...], size: int) -> int:
    return _keys_width(size) + max(text_sprite(row.text, size).width for row in rows) + size
