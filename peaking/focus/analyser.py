"""One frame in, what is in focus out: evidence, noise, verdict, edges, steadiness."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import cv2
import numpy as np

from peaking.compute.bands import CELL, Band, cell_shape, split_rows
from peaking.compute.threads import scratch, share
from peaking.focus.bars import picture_area
from peaking.focus.budget import Effort
from peaking.focus.evidence import Evidence, gather
from peaking.focus.noise import measure_noise
from peaking.focus.score import focus_score
from peaking.focus.search import Finder, detector_needs, finder_for
from peaking.focus.sensitivity import standard_for
from peaking.focus.steady import settle_band
from peaking.focus.verdict import OPEN, Verdict, judge
from peaking.geometry import Box
from peaking.settings import Settings


class Follower(Protocol):
    """Work that fills the gaps of an analysis. Any thread may call it."""

    def prepare(self) -> None:
        """Perhaps called while the verdict, which takes one thread, is being reached."""

    def take(self, marks: np.ndarray, scale: int, band: Band) -> None:
        """These rows of the marks are final."""


@dataclass(frozen=True, eq=False)
class Focus:
    """What is sharp in one frame."""

    shape: tuple[int, int]  # height and width of the frame
    marks: np.ndarray  # uint8 at the analysed size: 0, or a grade from 1 to 3
    corners: np.ndarray | None  # (n, 2): x and y at the analysed size
    evidence: Evidence
    area: Box  # the cells inside any black bars
    noise: np.ndarray

    @property
    def scale(self) -> int:
        return self.evidence.scale

    @cached_property
    def mask(self) -> np.ndarray:
        lit = self.marks != 0
        if self.scale == 1:
            return lit
        mask = np.zeros(self.shape, bool)
        height, width = lit.shape[0] * self.scale, lit.shape[1] * self.scale
        large = cv2.resize(
            lit.view(np.uint8), (width, height), interpolation=cv2.INTER_NEAREST_EXACT
        )
        mask[:height, :width] = large.view(bool)
        return mask

    @property
    def lit_share(self) -> float:
        return int(np.count_nonzero(self.marks)) * self.scale**2 / (self.shape[0] * self.shape[1])

    def score(self, region: Box | None = None) -> float:
        """From 0 to 100, rising toward best focus, for a region of the frame or all of it."""
        return focus_score(self.evidence, self.noise, self.area, region)


class Analyser:
    """Judges the frames of one stream. Crops, `cut_from` frames of that long side, never shrink."""

    def __init__(self, *, cut_from: int = 0) -> None:
        self._cut_from = cut_from
        self.reset()

    def reset(self) -> None:
        """Forget earlier frames."""
        self._judged_by: tuple[object, ...] = ()
        self._before: np.ndarray | None = None
        self._memory = np.empty((0, 0), np.uint8)
        self._owed: list[Band] = []

    def analyse(
        self,
        frame: np.ndarray,
        settings: Settings,
        effort: Effort | None = None,
        follower: Follower | None = None,
    ) -> Focus:
        """`frame` is BGR uint8."""
        effort = effort or Effort()
        height, width = frame.shape[:2]
        shrinks = 0 if self._cut_from else effort.level.shrinks
        standard = standard_for(
            height, width, settings.sensitivity, cut_from=self._cut_from, shrinks=shrinks
        )
        judged_by = (height, width, standard, settings.detector)
        if judged_by != self._judged_by or not settings.steady:
            self._before = None
        if judged_by != self._judged_by:
            self._judged_by, self._owed = judged_by, []
            rows, columns = height // standard.scale, width // standard.scale
            self._memory = np.empty((rows, cell_shape(rows, columns)[1] * CELL), np.uint8)

        evidence = gather(
            frame,
            standard.scale,
            self._before,
            follower.prepare if follower else None,
            finest=standard.finest_limit > 0,
        )
        grey = evidence.grey
        area = picture_area(evidence)
        noise = measure_noise(frame, evidence, area, standard.faintness)
        verdict = judge(evidence, area, noise, standard, detector_needs(settings.detector))
        finder = finder_for(grey, verdict, noise, settings, effort.level)
        self._mark(finder, verdict, standard.scale, effort, follower)
        self._before = grey
        corners = _corners(grey, verdict.codes) if settings.corners else None
        return Focus((height, width), finder.edges, corners, evidence, area, noise)

    def _mark(
        self,
        finder: Finder,
        verdict: Verdict,
        scale: int,
        effort: Effort,
        follower: Follower | None,
    ) -> None:
        """Find the edges and turn them into marks, as far as the deadline allows."""
        marks, remember, owed = finder.edges, self._before is not None, []
        sharp_cells = verdict.sharp_cells.tolist()
        work = {
            band: sum(sharp_cells[band[0] // CELL : band[1] // CELL + 1])
            for band in split_rows(len(marks), finder.band_height)
        }
        # The busiest bands go first, so that the threads finish together; but before them, any
        # that the last deadline cut. No band is cut twice in a row.
        bands = sorted(work, key=lambda band: (band not in self._owed, -work[band]))
        busy = [band for band in bands if work[band]]
        optional = busy[max((len(busy) + 1) // 2, len(self._owed)) :]

        def mark(band: Band) -> None:
            cut = bool(effort.late and band in optional and effort.late())
            found = work[band] > 0 and not cut
            if found:
                finder.find(band)
            if cut:
                owed.append(band)
            spare = scratch("spare", 32, np.uint8)
            settle_band(verdict.codes, *band, found, cut, remember, spare, self._memory, marks)
            if follower:
                follower.take(marks, scale, band)

        share(mark, bands)
        self._owed = owed
        effort.report_search(cut_short=bool(owed))


def _corners(grey: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """SUSAN's corners, in the cells that are not soft."""
    from peaking.detectors.corners import find_corners

    corners = find_corners(grey)
    return corners[codes[corners[:, 1] // CELL, corners[:, 0] // CELL] & OPEN != 0]
