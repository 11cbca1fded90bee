"""OpenCV's own messages, which would repeat with every try at a lost camera or an odd TIFF."""

import cv2


def silence_opencv() -> None:
    # Older releases of OpenCV 4 keep this function at the top level.
    getattr(cv2.utils, "logging", cv2).setLogLevel(0)
