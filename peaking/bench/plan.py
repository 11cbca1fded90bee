"""What a benchmark is to measure. This module loads neither NumPy nor OpenCV."""

from dataclasses import dataclass

SIZES = {
    "480p": (640, 480),
    "720p": (1280, 720),
    "1080p": (1920, 1080),
    "4K": (3840, 2160),
    "8K": (7680, 4320),
}
USUAL_SIZES = ("480p", "720p", "1080p", "4K")
OURS = ("scanner", "susan")  # the detectors that the longer measurements are made for


@dataclass(frozen=True)
class Plan:
    source: str
    detectors: tuple[str, ...]
    sizes: tuple[str, ...]
    frames: int  # timed for each figure
    budget_ms: float | None = None
    full: bool = False

    @property
    def main_detectors(self) -> tuple[str, ...]:
        return tuple(name for name in self.detectors if name in OURS) or self.detectors[:1]

    @property
    def main_size(self) -> str:
        return "1080p" if "1080p" in self.sizes else self.sizes[-1]
