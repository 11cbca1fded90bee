import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peaking.focus.evidence import BRIGHTNESS, CHANGE, COARSE, FINE, FINEST, SLOPE, gather
from peaking.focus.noise import TONES, WHITE_FINE, measure_noise
from peaking.focus.sensitivity import step_ratio
from peaking.focus.shrink import SCALES
from peaking.frames import as_bgr
from peaking.geometry import Box
from tests.scenes import discs, finished
from tests.strategies import greys

BINOMIAL = np.array([0.25, 0.5, 0.25])


def plain_cells(grey, before):
    rows, columns = (-(-side // 8) for side in grey.shape)
    height, width = grey.shape

    def blurred(image):
        return cv2.sepFilter2D(image, -1, BINOMIAL, BINOMIAL)

    def means(image, side):
        inner = image[2 * side : (rows + 2) * side, 2 * side : (columns + 2) * side]
        return inner.reshape(rows, side, columns, side).mean(axis=(1, 3))

    padded = np.pad(grey, (16, 24), "reflect").astype(float)
    once = blurred(padded)
    twice = blurred(once[::2, ::2].copy())
    slope = (np.roll(twice, -1, 0) - twice) ** 2 + (np.roll(twice, -1, 1) - twice) ** 2
    change = np.zeros_like(padded)
    change[16 : 16 + height, 16 : 16 + width] = np.minimum(cv2.absdiff(grey, before), 127.0) ** 2
    return {
        FINE: means((once - blurred(once)) ** 2, 8),
        FINEST: means((padded - once) ** 2, 8),
        COARSE: means((twice - blurred(twice)) ** 2, 4),
        SLOPE: means(slope, 4),
        BRIGHTNESS: means(padded, 8),
        CHANGE: means(change, 8),
    }


@given(greys(220, 150))
def test_cells_equal_the_plain_version(grey):
    before = np.ascontiguousarray(grey[::-1])
    evidence = gather(as_bgr(grey), 1, gather(as_bgr(before), 1).grey, finest=True)
    np.testing.assert_array_equal(evidence.grey, grey)
    for kind, expected in plain_cells(grey, before).items():
        found = evidence.cells[kind, :, : expected.shape[1]]
        np.testing.assert_allclose(np.sqrt(found), np.sqrt(expected), atol=0.06)


@given(st.sampled_from(SCALES), st.integers(0, 70), st.integers(0, 700), st.integers(0, 99))
def test_shrinking_takes_means_of_the_grey(scale, extra_rows, extra_columns, seed):
    shape = scale + extra_rows, scale + extra_columns
    frame = np.random.default_rng(seed).integers(0, 256, (*shape, 3), np.uint8)
    height, width = shape[0] // scale, shape[1] // scale
    grey = frame[: height * scale, : width * scale] @ np.array([15, 75, 38]) / 128
    expected = grey.reshape(height, scale, width, scale).mean(axis=(1, 3))
    assert np.abs(gather(frame, scale).grey - expected).max() < 1


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("level", [0, 1, 128, 254, 255])
def test_a_flat_frame_stays_flat(scale, level):
    assert (gather(np.full((40, 1111, 3), level, np.uint8), scale).grey == level).all()


@pytest.mark.parametrize("sigma", [0.5, 0.8, 1.2])
def test_the_formula_gives_the_ratio_of_a_blurred_step(sigma):
    cells = gather(discs(sigma, 200, 0), 1).cells
    assert cells[FINE].sum() / cells[COARSE].sum() == pytest.approx(step_ratio(sigma), rel=0.1)


def sigmas_of(grey):
    evidence = gather(as_bgr(grey), 1)
    area = Box(0, 0, grey.shape[1] // 8, len(grey) // 8)
    return np.sqrt(measure_noise(as_bgr(grey), evidence, area)[:TONES] / WHITE_FINE)


@pytest.mark.parametrize("sigma", [1, 4, 12])
def test_noise_is_measured_beside_edges(sigma):
    assert sigmas_of(discs(0.5, 100, sigma)[..., 0]) == pytest.approx(sigma, rel=0.12)


def test_noise_is_measured_for_each_tone():
    ramp = np.tile(np.linspace(20, 235, 1280, dtype=np.float32), (720, 1))
    tones = np.arange(TONES) * 32 + 16
    found = sigmas_of(finished(ramp, 3 + ramp / 60))
    assert found[3:] == pytest.approx(3 + tones[3:] / 60, rel=0.15)


@pytest.mark.parametrize("offset", range(8))
def test_a_pattern_near_the_jpeg_grid_is_no_noise(offset):
    bars = np.tile(np.where((np.arange(256) + offset) // 40 % 2, 180, 70), (256, 1))
    assert sigmas_of(cv2.GaussianBlur(bars.astype(np.uint8), (0, 0), 0.6)).max() < 3
