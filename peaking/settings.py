"""Every setting of the analysis and the view, with its default, its limits and its help."""

from dataclasses import dataclass
from functools import partial

from peaking.colours import AUTO, NAMED, parse_colour
from peaking.detectors.parameters import MASKS, MOST_SPACING, OPTIONS, SIMILARITIES
from peaking.options import Checked, option

DETECTORS = tuple(OPTIONS)

FOCUS, HIGHLIGHTS, PICTURE, AIDS = "focus", "highlights", "picture", "aids"
_focus = partial(option, group=FOCUS)
_highlights = partial(option, group=HIGHLIGHTS)
_picture = partial(option, group=PICTURE)
_aids = partial(option, group=AIDS)


@dataclass(frozen=True)
class Settings(Checked):
    """Change one with `dataclasses.replace`, which checks the new value."""

    detector: str = _focus("scanner", "Edge detector.", choices=DETECTORS)
    sensitivity: int = _focus(
        5, "How much blur still counts as sharp: 1 is critical focus.", limits=(1, 10)
    )
    spacing: int = _focus(
        4, "Rows from one scan row of the scanner to the next.", limits=(1, MOST_SPACING)
    )
    masks: str = _focus("large", "Masks of the scanner and SUSAN.", choices=MASKS)
    similarity: str = _focus("hard", "Similarity curve of SUSAN.", choices=SIMILARITIES)
    steady: bool = _focus(True, "Keep highlights from twinkling in a stream.")
    corners: bool = _focus(False, "Mark SUSAN corners too.")

    highlights: bool = _highlights(True, "Draw the highlights.")
    color: str = _highlights(
        "red", "Highlight colour: a name, auto or #rrggbb.", choices=(*NAMED, AUTO),
        parse=parse_colour,
    )  # fmt: skip
    graded: bool = _highlights(False, "Three colours for three levels of sharpness.")
    thickness: int = _highlights(1, "Line thickness.", limits=(1, 8))
    opacity: float = _highlights(1.0, "Opacity of the highlights.", limits=(0, 1))

    grey: bool = _picture(False, "Show the picture in grey under the highlights.")
    tone: str = _picture(
        "none", "Tone curve for dark or flat footage.",
        choices=("none", "shift", "stretch", "log", "power"),
    )  # fmt: skip
    detail: str = _picture(
        "none", "Filter on the picture.", choices=("none", "blur", "sharpen", "emboss", "edge")
    )
    segment: str = _picture(
        "none", "Reduce the picture to a few levels.", choices=("none", "threshold", "posterise")
    )
    shift: int = _picture(50, "Tone shift: levels added.", limits=(-255, 255))
    shift_low: int = _picture(25, "Tone shift: darkest level kept.", limits=(0, 255))
    shift_high: int = _picture(225, "Tone shift: brightest level kept.", limits=(0, 255))
    stretch_to: int = _picture(255, "Tone stretch: level of the brightest pixel.", limits=(1, 255))
    tone_gain: float | None = _picture(
        None, "Tone log and power: the factor c (by default white stays white).", float,
        limits=(0.0001, 1000),
    )  # fmt: skip
    gamma: float = _picture(0.5, "Tone power: the exponent.", limits=(0.05, 10))
    threshold_level: int | None = _picture(
        None, "Segment threshold: the level (by default Otsu's).", int, limits=(0, 255)
    )
    clusters: int = _picture(4, "Segment posterise: number of colours.", limits=(2, 5))

    magnifier: str = _aids("off", "Magnifier.", choices=("off", "inset", "full"))
    zoom: int = _aids(4, "Magnification.", limits=(2, 8))
    meter: bool = _aids(False, "Show the focus meter.")
    zebra: bool = _aids(False, "Stripe what is brighter than the zebra level.")
    zebra_level: int = _aids(95, "Zebra level, in percent of white.", limits=(1, 100))
    false_color: bool = _aids(False, "Show exposure in false colour.")
    histogram: bool = _aids(False, "Show the histogram.")
    edges_only: bool = _aids(False, "Show the highlights alone, on black.")
