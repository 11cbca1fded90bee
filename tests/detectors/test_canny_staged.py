import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peaking.detectors import canny_staged
from peaking.detectors.parameters import StagedCannyOptions as Options
from peaking.sources.demo import DemoScene
from tests.detectors import classic_reference as reference

QUADRANTS = {
    "fixed5": ([[1, 4, 7], [4, 16, 26], [7, 26, 41]], 273),
    "fixed7": ([[1, 4, 7, 10], [4, 12, 26, 33], [7, 26, 55, 71], [10, 33, 71, 91]], 1115),
}


def share_near(edges, others):
    return cv2.dilate(others, np.ones((3, 3), np.uint8))[edges > 0].mean() / 255


def assert_agrees_with_opencv(grey):
    for smoothing, smoothed in ("none", grey), ("gaussian", cv2.GaussianBlur(grey, (7, 7), 1.4)):
        options = Options(smoothing=smoothing, kernel_size=7, sigma=1.4, low=25, high=60)
        ours, theirs = (
            canny_staged.find(grey, options),
            cv2.Canny(smoothed, 25, 60, L2gradient=True),
        )
        assert min(share_near(ours, theirs), share_near(theirs, ours)) >= 0.98


def test_it_agrees_with_opencv_on_the_demo_scene():
    assert_agrees_with_opencv(cv2.cvtColor(DemoScene().render(0.5), cv2.COLOR_BGR2GRAY))


def test_it_agrees_with_opencv_on_photographs(shared):
    photographs = sorted(shared.glob("focus/**/photos-cuhk/*.jpg"))[::8]
    assert photographs
    for path in photographs:
        assert_agrees_with_opencv(cv2.imread(str(path), cv2.IMREAD_GRAYSCALE))


def test_the_fixed_kernel_on_a_white_column():
    grey = np.zeros((9, 11), np.uint8)
    grey[:, 5] = 255
    smoothed = canny_staged.smooth(grey, Options(smoothing="fixed5"))
    assert smoothed[4, 2:9].tolist() == [0, 16, 62, 100, 62, 16, 0]


@pytest.mark.parametrize("name", QUADRANTS)
@given(reference.pictures())
def test_the_fixed_kernels_match_the_reference(name, grey):
    quadrant, total = QUADRANTS[name]
    mask = np.pad(quadrant, (0, len(quadrant) - 1), mode="reflect")
    expected = reference.correlate(grey, mask, "reflect") / total
    assert np.abs(canny_staged.smooth(grey, Options(smoothing=name)) - expected).max() < 0.501


@given(reference.pictures(), st.integers(60, 200))
def test_hysteresis_matches_the_reference(grey, weak_from):
    classes = np.select([grey > 245, grey > weak_from], [255, 25]).astype(np.uint8)
    assert np.array_equal(canny_staged.hysteresis(classes), reference.hysteresis(classes))


def test_hysteresis_follows_a_winding_line_against_the_scan():
    classes = np.zeros((41, 50), np.uint8)
    classes[::2, :40] = classes[1::4, 0] = classes[3::4, 39] = 25
    classes[40, 0] = 255
    joined = classes > 0
    classes[:, 45] = 25
    assert np.array_equal(canny_staged.hysteresis(classes) > 0, joined)


def test_relative_thresholds_are_shares_of_the_largest_gradient():
    # Steps of 200, 19, 17 and 1: high is 0.09 x 200 = 18, and low is 0.9.
    grey = np.repeat(np.array([[0, 200, 219, 236, 237]] * 5, np.uint8), 6, axis=1)
    pictures = canny_staged.stages(grey, Options(smoothing="none"))
    assert len(pictures) == 5
    assert pictures["two thresholds"][2, 5::6].tolist() == [255, 255, 25, 25, 0]
    assert np.flatnonzero(pictures["hysteresis"][2]).tolist() == [5, 11]


@pytest.mark.parametrize("gradient", ["sobel", "cell"])
@pytest.mark.parametrize(
    "smoothing",
    [{}, {"kernel_size": 13, "sigma": 2}, *({"smoothing": name} for name in ("none", *QUADRANTS))],
)
def test_the_threshold_means_the_same_with_any_smoothing(smoothing, gradient):
    grey = np.repeat(np.array([[0, 50, 120]] * 5, np.uint8), 20, axis=1)
    edges = canny_staged.find(grey, Options(threshold=60, gradient=gradient, **smoothing))
    assert np.flatnonzero(edges[2]) == pytest.approx([39], abs=1)
