"""Choosing and writing files without losing any."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from peaking.errors import PeakingError


def check_target(path: Path, *, force: bool, inputs: Iterable[Path] = ()) -> None:
    """Raise a PeakingError unless a file may be written at `path`."""
    try:
        if any(same_file(path, source) for source in inputs):
            raise PeakingError(f"{path} is an input and is never overwritten; choose another name")
        if path.is_dir():
            raise PeakingError(f"{path} is a folder; give the name of a file")
        if not force and (path.exists() or path.is_symlink()):
            raise PeakingError(f"{path} exists; choose another name, or replace it with --force")
        check_folder(path.parent)
    except OSError as error:
        raise write_error(path, error) from None


def check_folder(folder: Path) -> None:
    """Raise a PeakingError unless files can be made in `folder`."""
    if not os.path.isdir(folder):
        raise PeakingError(f"there is no folder {folder}; create it first")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise PeakingError(f"cannot write in the folder {folder}; choose another")


def same_file(one: Path, other: Path) -> bool:
    """Also through links, and for files that do not exist yet."""
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def fresh_name(folder: Path, stem: str, suffix: str) -> Path:
    """`stem.suffix`, or else the first free one of `stem-2.suffix`, `stem-3.suffix` and so on."""
    names = (folder / f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(path for path in names if not os.path.lexists(path))


def write_error(path: Path, error: Exception) -> PeakingError:
    return PeakingError(f"cannot write {path}: {getattr(error, 'strerror', None) or error}")


@contextmanager
def whole_or_nothing(path: Path, *, force: bool) -> Iterator[Path]:
    """Give a hidden file to write, which takes the name `path` only if the block succeeds."""
    check_target(path, force=force)
    if path.exists() and not path.is_file():
        raise PeakingError(f"{path} is not an ordinary file; choose another name")
    draft = path.with_name(f".peaking-{secrets.token_hex(6)}.part")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())  # some file systems report a full disk only now
        check_target(path, force=force)  # a file may have appeared during a long render
        draft.replace(path)
    except OSError as error:
        raise write_error(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()
