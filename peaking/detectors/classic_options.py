"""Options of the classic detectors. This module loads neither NumPy nor OpenCV.

Each `threshold` is about the least height, in grey levels, of a sharp step that counts.
`low` and `high` are lengths of Sobel's gradient, as in OpenCV: 4 for each grey level of a step.
"""

from dataclasses import dataclass

from peaking.options import Checked, option

USUAL_THRESHOLD = 20.0
_LEVELS = (0, 255)
_LENGTHS = (0, 2040)


@dataclass(frozen=True)
class _TwoThresholds(Checked):
    low: float | None = option(
        None, "Gradient that continues an edge (4 for each grey level).", float, limits=_LENGTHS
    )
    high: float | None = option(
        None, "Gradient that starts an edge; overrides the threshold.", float, limits=_LENGTHS
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.low is not None and self.high is not None and self.low > self.high:
            raise ValueError(f"low must not be above high ({self.high:g}), not {self.low:g}")

    def low_and_high(self, high: float, low_share: float = 0.5) -> tuple[float, float]:
        """The two thresholds: those given, or else `high` and a share of it."""
        high = max(high, self.low or 0) if self.high is None else self.high
        return (high * low_share if self.low is None else self.low), high


@dataclass(frozen=True)
class CannyOptions(_TwoThresholds):
    threshold: float | None = option(
        None, f"Least step in grey levels (by default {USUAL_THRESHOLD:g}).", float, limits=_LEVELS
    )


@dataclass(frozen=True)
class StagedCannyOptions(_TwoThresholds):
    threshold: float | None = option(
        None, "Least step in grey levels (by default, relative thresholds).", float, limits=_LEVELS
    )
    smoothing: str = option(
        "gaussian",
        "Smoothing: a Gaussian of any size and sigma, a fixed kernel, or none.",
        choices=("gaussian", "fixed5", "fixed7", "none"),
    )
    kernel_size: int = option(5, "Width of the Gaussian in pixels; odd.", limits=(1, 99))
    sigma: float = option(1.0, "Sigma of the Gaussian in pixels.", limits=(0.1, 30))
    gradient: str = option(
        "sobel", "Gradient: Sobel's, or the differences in a 2x2 cell.", choices=("sobel", "cell")
    )
    high_share: float = option(
        0.09, "Relative thresholds: high, as a share of the largest gradient.", limits=(0, 1)
    )
    low_share: float = option(0.05, "Relative thresholds: low, as a share of high.", limits=(0, 1))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.kernel_size % 2 == 0:
            raise ValueError(f"kernel_size must be odd, not {self.kernel_size}")


@dataclass(frozen=True)
class GradientOptions(Checked):
    threshold: float | None = option(
        None, "Least step in grey levels (by default Otsu's).", float, limits=_LEVELS
    )
    thick: bool = option(False, "Keep every pixel above the threshold, not only the ridge.")
