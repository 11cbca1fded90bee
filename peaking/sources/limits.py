"""The largest picture that is read."""

from peaking.errors import PeakingError

MAX_PIXELS = 150_000_000


def check_size(label: object, width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise PeakingError(
            f"{label} is too large: {width}x{height} is over the limit of "
            f"{MAX_PIXELS // 1_000_000} megapixels; shrink or crop it first"
        )
