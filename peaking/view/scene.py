"""One frame and all that decides how it is shown."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from peaking.focus.analyser import Analyser, Focus
from peaking.focus.budget import Effort
from peaking.settings import Settings
from peaking.view.scaling import Area, Spot, size_of

CENTRE: Spot = (0.5, 0.5)


@dataclass(eq=False)
class Scene:
    """Any number of outputs can draw it, each at its own size, from one analysis."""

    frame: np.ndarray
    settings: Settings
    analyser: Analyser
    effort: Effort | None = None
    spot: Spot = CENTRE  # where the magnifier looks
    region: Area | None = None  # what the meter measures
    is_cut: bool = False  # earlier frames say nothing about this one

    def __post_init__(self) -> None:
        if self.is_cut:
            self.analyser.reset()

    @cached_property
    def focus(self) -> Focus:
        """Judged on first use: a view that shows no highlights of the whole frame never asks."""
        return self.analyser.analyse(self.frame, self.settings, self.effort)

    @property
    def score(self) -> float:
        return self.focus.score(self.region.box(size_of(self.frame)) if self.region else None)
