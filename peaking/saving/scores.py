"""The table of focus scores."""

import csv
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from peaking.saving.files import whole_or_nothing, write_error
from peaking.sources.base import Frame

AddRow = Callable[[Frame, float, float], None]


@contextmanager
def score_table(path: Path, *, by_name: bool, force: bool) -> Iterator[AddRow]:
    """Give a function that adds a frame with its score and its share lit.

    Rows name files if `by_name`, and else frames and times.
    """
    with (
        whole_or_nothing(path, force=force) as draft,
        draft.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file,
    ):
        file.write(f"{'file' if by_name else 'frame,time'},score,lit_share\n")
        # Names are always quoted, for spreadsheets that also split at semicolons or tabs.
        table = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")

        def add(frame: Frame, score: float, lit_share: float) -> None:
            place = [_inert(frame.name)] if by_name else [frame.index, round(frame.time, 6)]
            try:
                table.writerow([*place, float(f"{score:.6g}"), round(float(lit_share), 6)])
            except OSError as error:
                raise write_error(path, error) from None

        yield add


def _inert(name: str) -> str:
    """The same file, spelt so that no spreadsheet sees a formula, and no command an option."""
    return name if name[:1].isalnum() or name[:1] == "_" else f"./{name}"
