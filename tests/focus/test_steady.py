import itertools

import cv2
import numpy as np
import pytest

import peaking
from peaking.sources.demo import SUBJECTS, DemoScene
from tests.scenes import discs

pytestmark = pytest.mark.parametrize("detector", ["scanner", "susan"])


def changes(masks):
    return sum(int((a ^ b).sum()) for a, b in itertools.pairwise(masks))


def test_a_still_scene_twinkles_less_than_half_as_much(detector):
    scene = DemoScene()
    for frames in (
        [scene.render(SUBJECTS["menu"], seed, noise=4) for seed in range(12)],
        [discs(0.5, 60, 4, seed) for seed in range(12)],
    ):
        peaker = peaking.Peaker(detector)
        steady = [peaker.process(frame).mask for frame in frames]
        alone = [peaking.peak(frame, detector).mask for frame in frames]
        assert changes(steady) <= changes(alone) / 2
        assert 0.8 < steady[-1].sum() / alone[-1].sum() < 1.6


@pytest.mark.parametrize("contrast", [24, 200])
def test_a_cut_to_blur_goes_dark_at_once(detector, contrast):
    peaker = peaking.Peaker(detector)
    assert all(peaker.process(discs(0.5, contrast, 2, n)).lit_share > 0.001 for n in range(5))
    assert peaker.process(discs(3, contrast, 2)).lit_share < 0.0002


@pytest.mark.parametrize("speed", [1, 3, 12])
def test_a_pan_leaves_no_ghosts(detector, speed):
    peaker = peaking.Peaker(detector)
    for step in range(12):
        shift = speed * max(step - 4, 0)
        mask = peaker.process(np.roll(discs(0.5, 50, 3, step), shift, axis=1)).mask
    outline = cv2.Canny(np.roll(discs(0.5, 200, 0), shift, axis=1), 100, 200)
    near = cv2.dilate(outline, np.ones((9, 9), np.uint8)) > 0
    assert mask[near].sum() > 4000
    assert mask[~near].sum() < 0.01 * mask.sum()


def test_without_steadiness_a_stream_equals_stills(detector):
    peaker = peaking.Peaker(detector, steady=False)
    for seed in range(3):
        frame = discs(0.5, 60, 4, seed)
        np.testing.assert_array_equal(
            peaker.process(frame).mask, peaking.peak(frame, detector).mask
        )
