"""Where the pictures of a render go. Each target checks its names before any work is done."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from peaking.errors import PeakingError
from peaking.saving import images, video_formats
from peaking.saving.files import (
    check_folder,
    check_target,
    same_file,
    whole_or_nothing,
    write_error,
)
from peaking.sources.base import Frame

if TYPE_CHECKING:
    from peaking.sources.files.video import VideoClip

# Takes a frame of the input, and the picture or bool mask that was made from it.
Write = Callable[[Frame, np.ndarray], None]


@contextmanager
def to_image(path: Path, source: Path, *, force: bool) -> Iterator[Write]:
    check_target(path, force=force, inputs=[source])
    images.check_ending(path)
    yield lambda frame, picture: images.write_image(path, picture, force=force)


@contextmanager
def to_video(
    path: Path, source: Path, clip: "VideoClip", *, force: bool, masks: bool
) -> Iterator[Write]:
    from peaking.saving.soundtrack import Soundtrack
    from peaking.saving.video import VideoWriter

    check_target(path, force=force, inputs=[source])
    with (
        whole_or_nothing(path, force=force) as draft,
        VideoWriter(path, clip.frame_time, draft=draft, masks=masks) as writer,
        closing(Soundtrack(clip.location, clip.origin, writer)) as sound,
    ):

        def write(frame: Frame, picture: np.ndarray) -> None:
            writer.add(picture * np.uint8(255) if masks else picture, frame.time)
            sound.advance_to(frame.time)

        yield write
        sound.finish()


@contextmanager
def to_folder(
    folder: Path, sources: Sequence[Path], *, force: bool, masks: bool
) -> Iterator[Write]:
    """`sources` are the pictures of one folder, in the order of their frames' indexes."""
    if same_file(folder, sources[0].parent):
        raise PeakingError(f"{folder} is the input and is never overwritten; choose another folder")
    targets = [folder / name for name in _output_names(sources, masks)]
    created = _make_folder(folder)
    try:
        # Looked up by identity, as a link in either folder may lead into the other.
        inputs = {_identity(source): source for source in sources}
        for target in targets:
            twin = inputs.get(_identity(target))
            check_target(target, force=force, inputs=[twin] if twin else [])
        yield lambda frame, picture: images.write_image(targets[frame.index], picture, force=force)
    finally:
        if created:
            with suppress(OSError):
                folder.rmdir()  # succeeds only if nothing was written


def _make_folder(folder: Path) -> bool:
    """Whether it had to be made."""
    try:
        if folder.is_dir():
            return False
        if folder.exists() or folder.suffix.lower() in (*images.ENDINGS, *video_formats.ENDINGS):
            raise PeakingError(f"a folder renders to a folder, and {folder} names a file")
        check_folder(folder.parent)
        folder.mkdir()
    except OSError as error:
        raise write_error(folder, error) from None
    return True


def _identity(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return path
    return status.st_dev, status.st_ino


def _output_names(sources: Sequence[Path], masks: bool) -> list[str]:
    """The inputs' own names. Masks, and formats that are only read, become PNG."""
    kept = (".png",) if masks else images.ENDINGS
    taken = {source.name.casefold() for source in sources if source.suffix.lower() in kept}
    names = []
    for source in sources:
        name = source.name
        if source.suffix.lower() not in kept:
            name, longer = f"{source.stem}.png", source.name
            while name.casefold() in taken:
                name = longer = f"{longer}.png"
            taken.add(name.casefold())
        names.append(name)
    return names
