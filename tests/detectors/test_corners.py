import itertools

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peaking.detectors.corners import find_corners, find_peaks
from tests.detectors import classic_reference as reference
from tests.detectors import polygons


def square(height):
    grey = np.full((30, 40), 100, np.uint8)
    grey[8:20, 10:30] = 100 + height
    return grey


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize("antialiased", [False, True])
@pytest.mark.parametrize("name", polygons.POLYGONS)
def test_every_corner_of_a_polygon_is_found_and_nothing_else(name, antialiased, smooth):
    random = np.random.default_rng(0)
    for degrees in range(0, 180, 5):
        vertices = polygons.placed(polygons.POLYGONS[name], degrees, random)
        levels = (30, 220) if degrees % 2 else (160, 90)
        found = find_corners(polygons.draw(vertices, antialiased, levels, 2, random), 20, smooth)
        distances = np.linalg.norm(vertices[:, None] - found, axis=2)
        assert distances.min(axis=1).max() <= 2, degrees
        assert distances.min(axis=0).max() <= 4, degrees


@pytest.mark.parametrize(
    ("width", "blur"), [(1, 0.6), (1, 2), *itertools.product([2, 3, 5, 200], [0, 0.6, 2])]
)
def test_straight_edges_and_lines_have_no_corners(width, blur):
    random = np.random.default_rng(1)
    y, x = np.mgrid[-30:30, -30:30]
    for angle in np.radians(range(0, 180, 3)):
        distance = x * np.cos(angle) + y * np.sin(angle)
        band = 40 + 170 * np.clip(np.minimum(distance, width - distance) + 0.5, 0, 1)
        band = cv2.GaussianBlur(band, (0, 0), blur)[8:-8, 8:-8] if blur else band
        assert not len(find_corners((band + random.normal(0, 2, band.shape)).astype(np.uint8)))


def test_the_threshold_is_the_least_contrast():
    assert find_peaks(square(21), 20, False).tolist() == [[10, 8], [29, 8], [10, 19], [29, 19]]
    assert find_corners(square(-21)).shape == (4, 2)
    assert find_corners(square(20)).shape == (0, 2)


@pytest.mark.parametrize("threshold", [-1, float("nan")])
def test_a_senseless_threshold_is_refused(threshold):
    with pytest.raises(ValueError, match="threshold must be"):
        find_corners(square(50), threshold)


@given(reference.pictures(24), st.sampled_from([1, 7.5, 20, 90, 300]), st.booleans())
def test_the_peaks_match_the_reference(grey, threshold, smooth):
    expected = reference.corner_peaks(grey, threshold, smooth)
    assert find_peaks(grey, threshold, smooth).tolist() == expected


@given(reference.pictures(), st.sampled_from([0, 20]), st.booleans())
def test_corners_are_distinct_pixels_of_the_picture(grey, threshold, smooth):
    found = find_corners(grey, threshold, smooth)
    assert (found.dtype, found.shape[1]) == (np.int32, 2)
    assert np.all((found >= 0) & (found < grey.shape[::-1]))
    assert len(np.unique(found, axis=0)) == len(found)
