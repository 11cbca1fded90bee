"""The only place that imports av. Import this module late: av is slow to load."""

import cv2  # noqa: F401  (first: on Linux, OpenCV's first window hangs if av was loaded before it)

# isort: split
import av
import av.filter
import av.video.reformatter

__all__ = ["av", "reason"]


def reason(error: Exception) -> str:
    """The cause of an error without the file name or URL, which may hold a password."""
    return getattr(error, "strerror", None) or type(error).__name__
