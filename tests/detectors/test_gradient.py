import numpy as np
import pytest

from peaking.detectors import gradient
from peaking.detectors.parameters import GradientOptions
from tests.detectors import classic_reference as reference

NOISE = np.random.default_rng(0).integers(0, 256, (14, 17), np.uint8)


def least_squares(grey):
    """(6, h - 2, w - 2), by a solver that knows nothing of the masks."""
    y, x = np.mgrid[-1:2, -1:2].reshape(2, 9)
    terms = np.stack([x * x, y * y, x * y, x, y, np.ones(9)], axis=1)
    windows = np.lib.stride_tricks.sliding_window_view(grey, (3, 3))
    solved = np.linalg.lstsq(terms, windows.reshape(-1, 9).T, rcond=None)[0]
    return solved.reshape(6, *windows.shape[:2])


def test_facet_coefficients_are_the_least_squares_fit():
    found = gradient.facet_coefficients(NOISE)[:, 1:-1, 1:-1]
    assert found == pytest.approx(least_squares(NOISE), abs=1e-3)


def test_facet_edges_are_where_the_fitted_surface_is_steep():
    # A step of 70.1 levels has a fitted slope of half that.
    steep = np.hypot(*least_squares(NOISE)[3:5]) > 70.1 / 2
    edges = gradient.find_facet(NOISE, GradientOptions(threshold=70.1, thick=True))
    assert 0.2 < steep.mean() < 0.8
    assert np.array_equal(edges[1:-1, 1:-1] > 0, steep)


@pytest.mark.parametrize(
    ("find", "mask", "gain"),
    [(gradient.find_sobel, reference.SOBEL, 4), (gradient.find_facet, reference.FACET, 3)],
)
def test_with_no_threshold_otsu_splits_the_gradients(find, mask, gain):
    heights = np.ceil(reference.lengths(NOISE, mask) / gain - 0.5)

    def between(level):
        weak, strong = heights[heights <= level], heights[heights > level]
        return len(weak) * len(strong) * (weak.mean() - strong.mean()) ** 2

    best = max(np.unique(heights)[:-1], key=between)
    assert np.array_equal(find(NOISE, GradientOptions(thick=True)) > 0, heights > best)


@pytest.mark.parametrize("find", [gradient.find_sobel, gradient.find_facet])
def test_a_soft_step_is_one_line_unless_thick_is_asked_for(find):
    grey = np.array([[0, 0, 0, 20, 70, 130, 180, 200, 200, 200]] * 5, np.uint8)
    thin, thick = (find(grey, GradientOptions(threshold=30, thick=each)) for each in (False, True))
    assert np.flatnonzero(thin[2]).tolist() == [4]
    assert np.flatnonzero(thick[2]).tolist() == [3, 4, 5, 6]
