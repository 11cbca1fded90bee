"""From what the user typed to a source."""

import logging
import os
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from peaking.errors import PeakingError
from peaking.sources.base import Frame, Source
from peaking.sources.cameras.camera import Camera
from peaking.sources.cameras.devices import find_camera, list_cameras
from peaking.sources.files.album import photos_in
from peaking.sources.files.clip import loaded_frames
from peaking.sources.files.folder import Folder, FolderClip, Still
from peaking.sources.files.player import Player
from peaking.sources.files.stills import check_readable, is_still
from peaking.sources.request import AS_IT_COMES, SourceRequest
from peaking.sources.urls import as_local, is_url, without_secrets

log = logging.getLogger(__name__)

DEMO, PIPE = "demo", "-"


def open_source(
    name: str | None, request: SourceRequest = AS_IT_COMES, *, browsing: bool = False
) -> Source:
    """Open a camera (None for the first), a stream, a video, a picture, a folder or the demo.

    `demo`, `-` and plain numbers never name files; `./demo` and `./0` do. For `browsing`, a folder
    opens standing still, unless it was given a rate.
    """
    source = _open(name, request, browsing)
    if request.size and source.name is None:
        log.warning("--size is only for cameras, and was ignored")
    return source


def _open(name: str | None, request: SourceRequest, browsing: bool) -> Source:
    if name == PIPE:
        from peaking.sources.streams.pipe import open_standard_input

        return open_standard_input()
    if name == DEMO:
        from peaking.sources.demo import DemoCamera

        return DemoCamera()
    name = name and as_local(name)
    if name is not None and is_url(name):
        from peaking.sources.streams.stream import open_stream

        return open_stream(name, request)
    if name is None or _names_camera(name):
        device = find_camera(name, request.backend)
        if device.is_ribbon:
            from peaking.sources.cameras.ribbon_camera import RibbonCamera

            return RibbonCamera(device, request)
        return Camera(device, request)
    path = existing_path(name)
    if is_album(path):
        clip = FolderClip(path, request, hurried=True)
        return Folder(clip, loop=request.loop, paused=browsing and not request.fps)
    if is_still(path):
        return Still(path, request)
    from peaking.sources.files.video import VideoClip

    return Player(VideoClip(path), loop=request.loop)


def is_album(path: Path) -> bool:
    """A folder, or a stack of several pages."""
    return path.is_dir() or len(photos_in(path)) > 1


def camera_choices(backend: str) -> tuple[tuple[str, str], ...]:
    """For each camera, the name that opens it and the one that people know."""
    return tuple((one.key, one.name or str(one)) for one in list_cameras(backend))


def every_frame(name: str, request: SourceRequest = AS_IT_COMES) -> Iterator[Frame]:
    """All frames of a video, a picture or a folder, as fast as they are asked for."""
    path = existing_path(name)
    if is_album(path):
        yield from loaded_frames(FolderClip(path, request))
    elif is_still(path):
        yield from Still(path, request)
    else:
        from peaking.sources.files.video import VideoClip

        with closing(VideoClip(path)) as clip:
            yield from loaded_frames(clip)


def existing_path(name: str) -> Path:
    """The folder or readable file of this name."""
    if is_url(name):
        raise PeakingError(f"{without_secrets(name)} is a stream; a file or a folder is needed")
    if not os.path.exists(name):
        raise PeakingError(f"no such file or folder: {without_secrets(name) or repr(name)}")
    if not os.path.isdir(name):
        check_readable(Path(name))
    return Path(name)


def names_a_file(name: str) -> bool:
    """Or a folder: something that `every_frame` can read."""
    return name not in (DEMO, PIPE) and not is_url(name) and not _names_camera(name)


def _names_camera(name: str) -> bool:
    if name.isascii() and name.isdigit():
        return True
    if not name or os.path.isfile(name) or os.path.isdir(name):
        return False
    return name.startswith("/dev/") or not os.path.exists(name)
