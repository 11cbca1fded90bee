"""Waiting for the user of a Mac to allow the camera. OpenCV asks, and gives up at once."""

import logging
import sys
import time
from collections.abc import Callable

import cv2

_log = logging.getLogger(__name__)
_NOT_DECIDED, _ALLOWED = 0, 3  # AVAuthorizationStatus
_PATIENCE_S, _POLL_S = 60.0, 0.5


def _status() -> int | None:
    try:
        from AVFoundation import AVCaptureDevice, AVMediaTypeVideo
    except ImportError:
        return None
    return AVCaptureDevice.authorizationStatusForMediaType_(AVMediaTypeVideo)


def once_allowed(open_capture: Callable[[], cv2.VideoCapture]) -> cv2.VideoCapture:
    """Where the system does not tell its answer, opening is tried again and again."""
    was_allowed = sys.platform != "darwin" or _status() == _ALLOWED
    capture = open_capture()
    if capture.isOpened() or was_allowed:
        return capture
    if _status() in (_NOT_DECIDED, None):
        _log.info("macOS is asking whether this program may use the camera; click Allow")
    for _ in range(round(_PATIENCE_S / _POLL_S)):
        if (status := _status()) != _NOT_DECIDED:
            capture = open_capture() if status in (_ALLOWED, None) else capture
            if capture.isOpened() or status is not None:
                break
        time.sleep(_POLL_S)
    return capture
