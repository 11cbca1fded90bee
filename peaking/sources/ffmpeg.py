"""The only place that imports av. Import this module late: av is slow to load."""

from typing import Any

import cv2  # noqa: F401  (first: on Linux, OpenCV's first window hangs if av was loaded before it)

# isort: split
import av
import av.filter
import av.video.reformatter

__all__ = ["av", "open_input", "reason"]

# Before release 19, av refuses a file whose tags are not UTF-8 unless it is told otherwise.
_ANY_TAGS = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}


def open_input(location: str, **options: Any) -> av.container.InputContainer:
    return av.open(location, "r", **{**_ANY_TAGS, **options})


def reason(error: Exception) -> str:
    """The cause of an error without the file name or URL, which may hold a password."""
    return getattr(error, "strerror", None) or type(error).__name__
