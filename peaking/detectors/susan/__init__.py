"""SUSAN edges (Smith and Brady, IJCV 23(1), 1997)."""

from peaking.detectors.parameters import SusanOptions
from peaking.detectors.susan.respond import Rules


def rules_for(options: SusanOptions) -> Rules:
    small = options.masks == "small"
    neighbours = 8 if small else 36
    # With g at 3/4, the small mask cannot see a straight step.
    weak = small if options.weak is None else options.weak
    # At half the threshold, 36 smooth similarities still fall short of 1 by under 1 in all.
    unseen = 0.5 if options.similarity == "smooth" else 1.0
    return Rules(small, neighbours if weak else 3 * neighbours // 4, options.suppress, unseen)
