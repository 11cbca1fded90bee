import cv2
import numpy as np
import pytest

import peaking
from tests.scenes import discs
from tools.quality.__main__ import dimmed


def score(frame):
    return peaking.peak(frame).score


@pytest.mark.parametrize("noise", [0, 4])
def test_it_rises_toward_focus_also_while_nothing_is_lit(noise):
    scores = [score(discs(blur, 120, noise)) for blur in (12, 8, 5, 3, 2, 1.2, 0.5)]
    assert (np.diff(scores) > 0.5).all()


@pytest.mark.parametrize("blur", [0.5, 2, 5])
def test_it_does_not_follow_exposure_or_noise(blur):
    usual = score(discs(blur, 120, 1))
    for contrast, noise in ((50, 1), (220, 1), (120, 6), (60, 4)):
        assert score(discs(blur, contrast, noise)) == pytest.approx(usual, rel=0.1)


@pytest.mark.parametrize("noise", [0, 2, 10])
def test_a_blank_wall_scores_nothing(noise):
    assert score(discs(1, 0, noise)) < 5


def test_a_region_has_its_own_score():
    result = peaking.peak(np.hstack([discs(0.5)[:, :680], discs(5)[:, 680:]]))
    sharp, soft = result.score_in(100, 200, 560, 700), result.score_in(1250, 200, 9999, 700)
    assert sharp > result.score > soft
    assert result.score_in(0, 0, 1920, 1080) == result.score
    with pytest.raises(ValueError, match="holds none"):
        result.score_in(1920, 0, 10, 10)


@pytest.mark.parametrize("dim", [False, True])
@pytest.mark.parametrize(
    ("name", "best"), [("sweep-webcam-logitech", range(55, 71)), ("sweep-zr", range(18, 21))]
)
def test_it_peaks_at_best_focus_on_real_sweeps(shared, name, best, dim):
    scores = {}
    for path in sorted((shared / "focus/data" / name).glob("*.jpg")):
        frame = cv2.imread(str(path))
        scores[int(path.stem[-3:].lstrip("-"))] = score(dimmed(frame, path.name) if dim else frame)
    assert max(scores, key=scores.get) in best
    assert max(scores[min(scores)], scores[max(scores)]) < 0.9 * max(scores.values())
