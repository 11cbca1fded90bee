"""Making a process that shows frames at a camera's pace cheap to run."""

import ctypes
import platform
from contextlib import suppress

import cv2

_TRIM_THRESHOLD, _TOP_PAD, _MMAP_THRESHOLD = -1, -2, -3  # glibc's numbers
_MEGABYTE = 1 << 20


def be_thrifty() -> None:
    cv2.setNumThreads(1)  # its helpers spin after each call, for longer than they have worked
    if platform.libc_ver()[0] == "glibc":
        # Otherwise each frame's buffers go back to the system, which clears them for the next.
        with suppress(OSError, AttributeError):
            tune = ctypes.CDLL(None).mallopt
            tune(_MMAP_THRESHOLD, 32 * _MEGABYTE)
            tune(_TRIM_THRESHOLD, 48 * _MEGABYTE)
            tune(_TOP_PAD, 16 * _MEGABYTE)
