import cv2
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import peaking
from peaking.detectors.parameters import ScannerOptions
from peaking.detectors.scanner import band_height_for
from peaking.detectors.tracing import trace_scanner
from tests.detectors import reference
from tests.scenes import clouds, discs, distance_from_line, finished
from tests.strategies import greys

MASKS = pytest.mark.parametrize("masks", ["large", "small"])
ANGLES = range(0, 180, 3)


@given(
    greys(),
    st.builds(
        ScannerOptions,
        st.integers(0, 60),
        st.sampled_from(["large", "small"]),
        st.sampled_from([1, 3, 4, 7]),
        st.sampled_from([1, 4, 13]),
    ),
)
@example(finished(clouds(2, shape=(130, 70))), ScannerOptions(10))
@example(finished(clouds(2, shape=(130, 70))), ScannerOptions(10, "small", 5, 9))
def test_it_equals_the_plain_version(grey, options):
    band_height = band_height_for(len(grey), options.spacing)
    expected = reference.scanner(grey, options, band_height)
    np.testing.assert_array_equal(trace_scanner(grey, options).edges, expected)
    np.testing.assert_array_equal(peaking.edges(grey, **vars(options)), expected > 0)


@MASKS
@pytest.mark.parametrize("blur", [0.01, 0.6, 2.0])
def test_a_step_at_any_angle_gives_one_thin_unbroken_line(masks, blur):
    for degrees in ANGLES:
        distance = distance_from_line(degrees)
        found = peaking.edges(finished(128 + 100 * np.tanh(distance / blur)), masks=masks)
        assert np.abs(distance[found]).max() <= 1.5, degrees
        assert cv2.connectedComponents(found.view(np.uint8))[0] == 2, degrees
        assert 84 <= found.sum() <= 100, degrees


@MASKS
def test_a_line_at_any_angle_is_followed_along_its_sides(masks):
    for degrees in ANGLES:
        distance = distance_from_line(degrees)
        found = peaking.edges(finished(30 + 200 * np.exp(-(distance**2))), masks=masks)
        near = cv2.dilate(found.view(np.uint8), np.ones((5, 5), np.uint8))
        assert near[5:-5, 5:-5][np.abs(distance[5:-5, 5:-5]) < 0.5].all(), degrees
        assert np.abs(distance[found]).max() <= 2.5, degrees


@pytest.mark.parametrize(("degrees", "code"), [(0, 1), (45, 2), (90, 3), (135, 4)])
@MASKS
def test_directions(degrees, code, masks):
    grey = finished(128 + 100 * np.tanh(distance_from_line(degrees)))
    edges = trace_scanner(grey, ScannerOptions(masks=masks)).edges
    assert set(edges[edges > 0]) == {code}


@MASKS
@pytest.mark.parametrize("degrees", [0, 45, 90])
def test_the_threshold_is_a_mean_difference_at_every_angle(masks, degrees):
    grey = np.where(distance_from_line(degrees) > 0.01, 130, 100).astype(np.uint8)
    assert peaking.edges(grey, threshold=25, masks=masks, spacing=1).any()
    assert not peaking.edges(grey, threshold=30, masks=masks, spacing=1).any()


def test_it_probes_only_a_fraction_of_the_pixels():
    grey = discs(0.5)[..., 0].copy()
    usual, sparse = (trace_scanner(grey, ScannerOptions(spacing=rows)) for rows in (4, 32))
    assert usual.probed_share < 0.3
    assert sparse.probed_share < 0.08
    assert np.count_nonzero(sparse.edges) > 0.98 * np.count_nonzero(usual.edges) > 3000


def test_an_edge_is_followed_both_ways_from_one_scan_row():
    grey = np.zeros((96, 64), np.uint8)
    grey[40:90, 20:] = 200
    rows = np.flatnonzero(peaking.edges(grey, spacing=64)[:, 18:22].any(axis=1))
    assert rows.min() <= 42
    assert rows.max() >= 87


def test_detail_between_scan_rows_is_missed():
    grey = np.zeros((64, 64), np.uint8)
    grey[12:24, 20:40] = 200
    assert peaking.edges(grey).any()
    assert not peaking.edges(grey, spacing=32).any()


def test_short_chains_are_dropped():
    grey = np.zeros((64, 64), np.uint8)
    grey[30:34, 30:34] = 200
    assert peaking.edges(grey).any()
    assert not peaking.edges(grey, min_length=40).any()


def test_stripes_three_pixels_apart_are_seen():
    grey = np.tile(np.uint8([[60], [130], [200]]), (20, 60))
    assert peaking.edges(grey).mean() > 0.15
