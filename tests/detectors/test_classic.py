"""What the Canny, staged Canny, Sobel and facet detectors have in common."""

import os
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peaking.detectors import canny, canny_staged, gradient, slopes
from peaking.detectors.parameters import CannyOptions, GradientOptions, StagedCannyOptions
from tests.detectors import classic_reference as reference

DETECTORS = {
    "canny": (canny.find, canny.stages, CannyOptions),
    "canny-staged": (canny_staged.find, canny_staged.stages, StagedCannyOptions),
    "sobel": (gradient.find_sobel, gradient.sobel_stages, GradientOptions),
    "facet": (gradient.find_facet, gradient.facet_stages, GradientOptions),
}
OPERATORS = [
    (slopes.SOBEL, reference.SOBEL),
    (slopes.FACET, reference.FACET),
    (slopes.CELL, reference.CELL),
]
ROOT = Path(__file__).resolve().parents[2]


def step(degrees, height):
    """A straight step through the middle, and each pixel's distance from it."""
    y, x = np.mgrid[-24:24, -24:24] + 0.5
    distance = x * np.cos(np.radians(degrees)) + y * np.sin(np.radians(degrees))
    return np.rint(90 + height * np.clip(distance + 0.5, 0, 1)).astype(np.uint8), distance


@pytest.mark.parametrize("name", DETECTORS)
def test_the_threshold_is_about_the_least_step_at_every_angle(name):
    find, _, options = DETECTORS[name]
    for degrees in range(0, 360, 7):
        assert not find(step(degrees, 17)[0], options(threshold=20)).any()
        picture, distance = step(degrees, 26)
        edges = find(picture, options(threshold=20))[4:-4, 4:-4] > 0
        assert np.abs(distance[4:-4, 4:-4][edges]).max() < 1.1
        crossings = edges.sum(axis=1 if abs(np.cos(np.radians(degrees))) > 0.707 else 0)
        assert crossings.min() >= 1
        assert crossings.max() <= (2 if degrees % 90 else 1)


@pytest.mark.parametrize("name", DETECTORS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (2, 2), (20, 30)])
def test_a_flat_picture_has_no_edges(name, shape):
    find, stages, options = DETECTORS[name]
    flat = np.full(shape, 200, np.uint8)
    assert not find(flat, options()).any()
    assert not list(stages(flat, options()).values())[-1].any()


@pytest.mark.parametrize("name", DETECTORS)
@given(reference.pictures(), st.sampled_from([None, 0, 20, 255]))
def test_the_stages_are_pictures_that_end_in_the_edges(name, grey, threshold):
    find, stages, options = DETECTORS[name]
    before = grey.copy()
    pictures = list(stages(grey, options(threshold=threshold)).values())
    assert all((each.shape, each.dtype) == (grey.shape, np.uint8) for each in pictures)
    assert np.array_equal(pictures[-1], find(grey, options(threshold=threshold)))
    assert np.array_equal(grey, before)


@pytest.mark.parametrize(("operator", "mask"), OPERATORS)
@given(reference.pictures(24), st.integers(0, 200), st.integers(0, 400), st.booleans())
def test_gradients_and_ridges_match_the_reference(operator, mask, grey, low, more, ridges_only):
    lengths = reference.lengths(grey, mask)
    heights = np.minimum(lengths / operator.gain, 255)
    assert np.abs(slopes.step_heights(grey, operator) - heights).max() < 0.501
    assert slopes.longest_gradient(grey, operator) == pytest.approx(lengths.max())
    assert np.array_equal(
        slopes.classify(grey, operator, low, low + more, ridges_only),
        reference.classify(grey, mask, low, low + more, ridges_only),
    )


@pytest.mark.parametrize(
    ("given_options", "low", "high"),
    [
        ({}, 40, 80),
        ({"threshold": 10}, 20, 40),
        ({"threshold": 10, "low": 30, "high": 120}, 30, 120),
        ({"high": 120}, 60, 120),
        ({"low": 100}, 100, 100),
    ],
)
def test_the_thresholds_that_reach_opencv(given_options, low, high):
    noise = np.random.default_rng(0).integers(0, 256, (60, 60), np.uint8)
    grey = cv2.blur(noise, (5, 5))
    expected = cv2.Canny(grey, low, high, L2gradient=True)
    assert expected.any()
    assert np.array_equal(canny.find(grey, CannyOptions(**given_options)), expected)


def test_options_that_contradict_are_refused():
    with pytest.raises(ValueError, match="low must not be above high"):
        CannyOptions(low=50, high=40)
    with pytest.raises(ValueError, match="kernel_size must be odd"):
        StagedCannyOptions(kernel_size=4)


def test_the_options_load_without_numpy():
    code = "import sys, peaking.detectors.parameters; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_no_kernel_leaves_its_arrays(tmp_path):
    code = """
import itertools, numpy as np
from peaking.detectors import canny_staged, corners, gradient, thinning
from peaking.detectors.parameters import GradientOptions, StagedCannyOptions
random = np.random.default_rng(0)
for shape in itertools.product([1, 2, 3, 6, 7, 8, 9, 14, 15, 16, 33], repeat=2):
    grey = random.integers(0, 256, shape, np.uint8)
    for options in {}, {"smoothing": "fixed7", "gradient": "cell", "low": 0, "high": 30}:
        canny_staged.find(grey, StagedCannyOptions(**options))
    gradient.find_facet(grey, GradientOptions())
    corners.find_corners(grey, 20, True)
    for share in 40, 100, 200:
        thinning.thin((grey % 4 + 1) * (grey < share))
"""
    # Cached kernels were compiled without the checks.
    checked = {**os.environ, "NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=checked, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
