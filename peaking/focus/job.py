"""All that the steps of one frame's analysis read and write."""

from typing import NamedTuple

import numpy as np

from peaking.compute.bands import CELL
from peaking.compute.jit import inlined
from peaking.detectors.scanner.scan import Rules as ScannerRules
from peaking.detectors.susan.respond import Rules as SusanRules
from peaking.focus.sensitivity import DetectorNeeds, Standard
from peaking.frames import Plane
from peaking.geometry import Box

HALO = CELL  # rows that a strip holds above and below its band
# Planes of the cells: the mean squares of the FINE and COARSE bands, of the coarse SLOPE and of
# the CHANGE since the band was last analysed; the mean BRIGHTNESS; and on request the FINEST band.
FINE, COARSE, SLOPE, BRIGHTNESS, CHANGE, FINEST = range(6)
# Columns of the table of bands: frames since it was analysed and since it was looked at, whether
# it is FRESH in this frame, its count of SHARP cells, and the band that comes at this place in the
# ORDER of the search.
AGE, UNSEEN, FRESH, SHARP, ORDER = range(5)
NEVER = 1 << 30  # the age of a band that has no past
# Facts about the whole frame: the area inside any black bars, in cells, and how blocky it is.
AREA, BLOCKINESS, FLOOR = 0, 4, 5


class Work(NamedTuple):
    """What lasts from frame to frame. Maps of cells have spare columns, for whole vectors."""

    height: int  # of the picture that is analysed
    width: int
    band_height: int
    strips: np.ndarray  # uint8 [band, byte]: the grey pixels of each, padded and with its halo
    bands: np.ndarray  # int64 [band, column]
    cells: np.ndarray  # float32 [plane, row, column]
    facts: np.ndarray  # float32
    noise: np.ndarray  # float32: see `measure_noise`
    thresholds: np.ndarray  # float32 grey levels; 255 where a detector need not look
    starts: np.ndarray  # the same, for starting a chain
    votes: np.ndarray  # float32: above 0 for sharp, below for soft
    codes: np.ndarray  # uint8: see `verdict`
    found: np.ndarray  # uint8 [y, cell]: a bit for each pixel that is an edge
    history: np.ndarray  # uint8 [plane, y, cell]: see `steady`
    standard: Standard
    needs: DetectorNeeds
    scanner: ScannerRules
    susan: SusanRules
    steady: bool


class Marks(NamedTuple):
    """Highlights: a bit for each pixel, the leftmost lowest, and a grade for each cell."""

    lit: np.ndarray  # uint8 [y, cell]
    grades: np.ndarray  # uint8 [y // 8, cell]: from 1 to 3 wherever a pixel is lit


class Painting(NamedTuple):
    """Highlights to paint as soon as each band is ready, on a BGR canvas of the frame's size."""

    canvas: np.ndarray  # uint8 [y, byte]
    is_blank: bool  # whether the frame must first be copied there
    colours: np.ndarray  # uint8 [grade - 1, byte]: each repeated for 32 pixels
    alpha: int


class Job(NamedTuple):
    frame: Plane
    work: Work
    turn: int  # counts the frames
    period: int  # each band is looked at once in this many frames
    patience: int  # and one that stands still is analysed once in this many
    marks: Marks  # the results, which no later frame changes
    cells: np.ndarray
    painting: Painting


@inlined
def rows_of(work: Work, band: int) -> tuple[int, int]:
    """The band's top row, and the one after its last."""
    return band * work.band_height, min((band + 1) * work.band_height, work.height)


@inlined
def area_of(work: Work) -> Box:
    facts = work.facts
    return Box(int(facts[AREA]), int(facts[AREA + 1]), int(facts[AREA + 2]), int(facts[AREA + 3]))
