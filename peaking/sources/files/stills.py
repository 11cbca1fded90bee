"""Reading picture files, and finding them in a folder."""

import ctypes
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from peaking.errors import PeakingError
from peaking.sources.limits import check_size

log = logging.getLogger(__name__)

_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP", "GIF", "PPM", "JPEG2000", "AVIF")
ENDINGS = frozenset({
    ".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".tif", ".tiff", ".webp", ".bmp", ".gif",
    ".pbm", ".pgm", ".ppm", ".pnm", ".jp2", ".avif",
})  # fmt: skip
# These begin with a JPEG, but are videos.
_JPEG_VIDEO_ENDINGS = (".mjpg", ".mjpeg")
# Both black and white artwork shows against it.
_BEHIND_TRANSPARENCY = (128, 128, 128)
_NAMES_IN_A_NOTE = 5


def check_readable(path: Path) -> None:
    """Raise a PeakingError unless `path` is a file with something in it."""
    try:
        if path.exists() and not path.is_file():
            raise PeakingError(f"{path} is {'a folder, ' if path.is_dir() else ''}not a file")
        with path.open("rb") as file:
            if not file.read(1):
                raise PeakingError(f"{path} is empty")
    except FileNotFoundError:
        raise PeakingError(f"no such file: {path}") from None
    except OSError as error:
        raise PeakingError(f"cannot read {path}: {error.strerror}") from None


def is_still(path: Path) -> bool:
    """Whether a file is to be read as a picture rather than as a video."""
    ending = path.suffix.lower()
    if ending in _JPEG_VIDEO_ENDINGS:
        return False
    try:
        with _opened(path) as picture:
            return not (picture.format == "GIF" and getattr(picture, "is_animated", False))
    except PeakingError:
        return ending in ENDINGS


def read_image(path: Path) -> np.ndarray:
    """The picture as upright BGR uint8, height x width x 3."""
    with _opened(path) as picture:
        check_size(path, *picture.size)
        picture.load()
        ImageOps.exif_transpose(picture, in_place=True)
        return _bgr(picture)


def pictures_in(folder: Path) -> list[Path]:
    """The picture files of a folder in natural order. Other files are skipped with a note."""
    try:
        visible = [path for path in folder.iterdir() if not path.name.startswith(".")]
        files = sorted((path for path in visible if not path.is_dir()), key=_natural)
    except OSError as error:
        raise PeakingError(f"cannot read {folder}: {error.strerror}") from None
    pictures = [path for path in files if path.suffix.lower() in ENDINGS]
    if not any(map(_has_picture_header, pictures)):
        raise PeakingError(f"no pictures in {folder}; JPEG, PNG, TIFF, WebP and BMP are read")
    if others := [path.name for path in files if path.suffix.lower() not in ENDINGS]:
        more = len(others) - _NAMES_IN_A_NOTE
        names = ", ".join(others[:_NAMES_IN_A_NOTE]) + (f" and {more} more" if more > 0 else "")
        log.warning("skipped what is not a picture: %s", names)
    return pictures


def _natural(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", path.stem.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], path.name


def _has_picture_header(path: Path) -> bool:
    try:
        with _opened(path):
            return True
    except PeakingError:
        return False


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    """The picture with only its header read. Failures, in the block too, become one line."""
    check_readable(path)
    _prepare_pillow()
    try:
        # From a file object, as Pillow turns some TIFFs wrongly when it maps them by name.
        with path.open("rb") as file:
            yield Image.open(file, formats=[name for name in _FORMATS if name in Image.OPEN])
    except PeakingError:
        raise
    except UnidentifiedImageError:
        raise PeakingError(f"{path} is not a picture of a kind that can be read") from None
    except MemoryError:
        raise PeakingError(f"not enough memory to read {path}") from None
    except Exception as error:  # a decoder may raise nearly anything on damaged data
        raise PeakingError(f"{path} is damaged: {error}") from None


@cache
def _prepare_pillow() -> None:
    Image.init()
    Image.MAX_IMAGE_PIXELS = None  # check_size takes the place of Pillow's own, lower limit
    warnings.filterwarnings("ignore", module=r"PIL\.")  # about flawed EXIF, mostly
    # Pillow leaves libtiff printing its errors, though it raises them too.
    with suppress(OSError, AttributeError):
        ctypes.CDLL(Image.core.__file__).TIFFSetErrorHandler(None)


def _bgr(picture: Image.Image) -> np.ndarray:
    if picture.mode.startswith(("I", "F")):
        return cv2.cvtColor(_eight_bits(np.asarray(picture)), cv2.COLOR_GRAY2BGR)
    if picture.has_transparency_data:
        layer = picture.convert("RGBA")
        picture = Image.new("RGB", layer.size, _BEHIND_TRANSPARENCY)
        picture.paste(layer, mask=layer)
    elif picture.mode != "RGB":
        picture = picture.convert("RGB")
    # In bands, so that a huge picture is not held three times over.
    image = np.empty((picture.height, picture.width, 3), np.uint8)
    for top in range(0, picture.height, 256):
        band = picture.crop((0, top, picture.width, min(top + 256, picture.height)))
        cv2.cvtColor(np.asarray(band), cv2.COLOR_RGB2BGR, image[top : top + 256])
    return image


def _eight_bits(grey: np.ndarray) -> np.ndarray:
    """Scale deep grey. Scientific cameras put 10 or 12 bits in 16, which would come out black."""
    levels = np.nan_to_num(grey.astype(np.float32), copy=False, posinf=0).clip(min=0)
    peak = float(levels.max())
    whites = (1, 255, 1023, 4095, 65535) if grey.dtype.kind == "f" else (1023, 4095, 65535)
    white = next((white for white in whites if peak <= white), peak)
    return cv2.convertScaleAbs(levels, alpha=255 / white)
