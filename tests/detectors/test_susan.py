import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import peaking
from peaking.detectors.parameters import SusanOptions
from peaking.detectors.susan import rules_for
from peaking.detectors.tracing import susan_angles, trace_susan
from tests.detectors import reference
from tests.scenes import distance_from_line, finished
from tests.strategies import greys

MASKS = pytest.mark.parametrize("masks", ["large", "small"])
WORKED = SusanOptions(threshold=1, masks="small", weak=True)


def any_options(similarity):
    masks = st.sampled_from(["large", "small"])
    return st.builds(SusanOptions, st.integers(1, 80), masks, st.just(similarity), st.booleans())


@given(greys(), any_options("hard"))
def test_hard_similarity_equals_the_plain_version(grey, options):
    trace, (response, directions) = (
        trace_susan(grey, options),
        reference.susan_response(grey, options),
    )
    np.testing.assert_array_equal(trace.responses, response)
    np.testing.assert_array_equal(trace.directions, directions)
    np.testing.assert_array_equal(trace.edges, reference.susan_suppressed(response, directions))
    np.testing.assert_array_equal(peaking.edges(grey, "susan", **vars(options)), trace.edges > 0)


@given(greys(), any_options("smooth"))
def test_smooth_similarity_equals_the_formula(grey, options):
    trace, (response, directions) = (
        trace_susan(grey, options),
        reference.susan_response(grey, options),
    )
    # Responses are kept in sevenths, rounded down.
    np.testing.assert_allclose(trace.responses + 1 / 14, response, atol=1 / 14 + 1e-3)
    # An area of the centre alone has no direction but that of its rounding errors.
    clear = (trace.responses > 0) & (response < rules_for(options)[1] - 1.01)
    assert np.sum((trace.directions != directions)[clear]) <= 0.01 * grey.size + 1


def test_a_black_column():
    grey = np.full((11, 11), 255, np.uint8)
    grey[:, 5] = 0
    trace = trace_susan(grey, WORKED)
    assert trace.responses.tolist() == [[0, 0, 0, 0, 2, 5, 2, 0, 0, 0, 0]] * 11
    np.testing.assert_array_equal(trace.edges > 0, grey == 0)


def test_a_black_square():
    grey = np.full((11, 11), 255, np.uint8)
    grey[3:8, 3:8] = 0
    responses = trace_susan(grey, WORKED).responses
    rim, side = [4, 2, 2, 2, 4], [2, 0, 0, 0, 2]
    assert responses[3:8, 3:8].tolist() == [rim, side, side, side, rim]
    assert responses[2].tolist() == [0, 0, 0, 1, 2, 2, 2, 1, 0, 0, 0]


@MASKS
@pytest.mark.parametrize("similarity", ["hard", "smooth"])
@pytest.mark.parametrize("shape", ["step", "line"])
def test_steps_and_lines_at_any_angle_give_one_thin_line(masks, similarity, shape):
    for degrees in range(0, 180, 3):
        distance = distance_from_line(degrees)
        half_width = max(abs(np.cos(np.radians(degrees))), abs(np.sin(np.radians(degrees)))) / 2
        bright = distance > 0 if shape == "step" else np.abs(distance) < half_width
        grey = np.where(bright, 200, 50).astype(np.uint8)
        found = peaking.edges(grey, "susan", masks=masks, similarity=similarity)[4:-4, 4:-4]
        inner = np.abs(distance[4:-4, 4:-4])
        near = cv2.dilate(found.astype(np.uint8), np.ones((3, 3), np.uint8))
        assert inner[found].max() <= 1.5, degrees
        assert near[inner < 0.5].mean() >= 0.95, degrees
        assert found.sum() <= 1.2 * 88, degrees


def test_angles_follow_the_edge():
    for degrees in range(0, 180, 10):
        distance = distance_from_line(degrees)
        angles = susan_angles(finished(128 + 100 * np.sign(distance)), SusanOptions())
        on_edge = np.abs(distance[8:-8, 8:-8]) < 0.5
        error = (angles[8:-8, 8:-8][on_edge] - degrees + 90) % 180 - 90
        assert np.abs(error).max() < 10, degrees


@MASKS
def test_the_border_is_no_edge(masks):
    assert not peaking.edges(np.full((40, 50), 200, np.uint8), "susan", masks=masks).any()


def test_thinning_closes_a_gap_and_drops_a_speck():
    grey = np.full((40, 60), 200, np.uint8)
    grey[20, :29] = grey[20, 31:] = grey[5, 5] = 0
    plain, thinned = (peaking.edges(grey, "susan", thin=on) for on in (False, True))
    assert not plain[20, 5:55].all()
    assert plain[5, 5]
    assert thinned[20, 5:55].all()
    assert not thinned[:10].any()


def test_corners_from_python():
    grey = np.zeros((60, 60), np.uint8)
    grey[15:45, 15:45] = 200
    corners = np.argwhere(peaking.edges(grey, "susan", corners=True))
    assert np.abs(corners - [(15, 15), (15, 44), (44, 15), (44, 44)]).max() <= 2
