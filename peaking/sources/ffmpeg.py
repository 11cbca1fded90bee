"""The only place that imports av. Import this module late: av is slow to load."""

from typing import Any

import av
import av.filter
import av.video.reformatter

__all__ = ["ONE_THREAD", "av", "open_input", "reason"]

# Before release 19, av refuses a file whose tags are not UTF-8 unless it is told otherwise.
_ANY_TAGS = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
# Later releases share a conversion among threads, which costs more processor time than it saves.
_CONVERTING = av.video.reformatter.VideoReformatter.reformat.__doc__ or ""
ONE_THREAD = {"threads": 1} if "threads" in _CONVERTING else {}


def open_input(location: str, **options: Any) -> av.container.InputContainer:
    return av.open(location, "r", **{**_ANY_TAGS, **options})


def reason(error: Exception) -> str:
    """The cause of an error without the file name or URL, which may hold a password."""
    return getattr(error, "strerror", None) or type(error).__name__
