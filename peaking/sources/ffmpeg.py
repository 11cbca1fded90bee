"""The only place that imports av. Import this module late: av is slow to load."""

import re
import warnings
from typing import Any

import av
import av.filter
import av.video.reformatter

__all__ = ["ONE_THREAD", "RELEASE", "av", "open_input", "reason"]

RELEASE = int(av.__version__.split(".")[0])
# Before release 19, av refuses a file whose tags are not UTF-8 unless it is told otherwise.
_ANY_TAGS = {"metadata_errors": "replace"} if RELEASE < 19 else {}
# Later releases share a conversion among threads, which costs more processor time than it saves.
_CONVERTING = av.video.reformatter.VideoReformatter.reformat.__doc__ or ""
ONE_THREAD = {"threads": 1} if "threads" in _CONVERTING else {}
# On Windows, FFmpeg has no words for the network's errors.
_WINDOWS_ERRORS = {
    106: "the connection was aborted",
    107: "the connection was refused",
    108: "the connection was reset",
    110: "the host cannot be reached",
    118: "the network cannot be reached",
    138: "the connection was refused or timed out",
}
# Plain streams get the options for TLS too, in case they redirect. av 19.1 warns where they do not.
warnings.filterwarnings("ignore", "The demuxer did not use", module=__name__)


def open_input(location: Any, **options: Any) -> av.container.InputContainer:
    return av.open(location, "r", **{**_ANY_TAGS, **options})


def reason(error: Exception) -> str:
    """The cause of an error without the file name or URL, which may hold a password."""
    text = getattr(error, "strerror", None) or type(error).__name__
    if unnamed := re.match(r"Error number -?(\d+)", text):
        return _WINDOWS_ERRORS.get(int(unnamed[1]), "the connection failed")
    return text
