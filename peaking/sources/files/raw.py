"""A camera's raw file, developed at full size and upright, with no sharpening or smoothing."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import cv2
import numpy as np

from peaking.errors import PeakingError
from peaking.sources.files.kinds import first_pages
from peaking.sources.limits import check_size

_CLIPPED = 0.0005  # share of the pixels; LibRaw's own 1 % would make false edges


def read_raw(path: Path) -> np.ndarray:
    import rawpy

    for page in first_pages(path):
        check_size(path, *page.size)
    try:
        with path.open("rb") as file, rawpy.RawPy() as raw:
            raw.open_buffer(file)
            check_size(path, raw.sizes.raw_width, raw.sizes.raw_height)
            with _without_stderr():
                raw.unpack()
            rgb = raw.postprocess(use_camera_wb=True, auto_bright_thr=_CLIPPED)
    except rawpy.LibRawError:
        raise PeakingError(
            f"{path} is damaged, or from a camera that LibRaw does not know"
        ) from None
    return cv2.cvtColor(rgb, cv2.COLOR_GRAY2BGR if rgb.shape[2] == 1 else cv2.COLOR_RGB2BGR)


@contextmanager
def _without_stderr() -> Iterator[None]:
    """LibRaw prints its errors, though it raises them too."""
    with open(os.devnull, "wb") as nowhere:
        kept = None
        with suppress(OSError):
            kept = os.dup(2)
            os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            if kept is not None:
                os.dup2(kept, 2)
                os.close(kept)
