"""The memory of the rack, where the truth is known."""

import cv2
import numpy as np
import pytest

import peaking
from peaking.sources.demo import SUBJECTS, DemoScene
from tests.optics import defocused, last_of, litter, shot, tiles_lit, with_clock
from tests.scenes import clouds

THROUGH = (9, 7, 5, 3, 2, 1, 0, 1, 2, 3, 5, 7, 9)
BACK = (7, 5, 3, 2, 1, 0)
OURS = pytest.mark.parametrize("detector", ["scanner", "susan"])


def soft_lens(*radii):
    return [cv2.GaussianBlur(defocused(litter(), radius), (0, 0), 1.5) for radius in radii]


def good_lens(*radii):
    return [defocused(litter(), radius) for radius in radii]


@OURS
def test_a_soft_lens_lights_back_at_its_best_and_only_there(detector):
    assert tiles_lit(last_of(peaking.Peaker(detector), soft_lens(*THROUGH[:7]))) < 0.05
    assert tiles_lit(last_of(peaking.Peaker(detector), soft_lens(*THROUGH, *BACK))) > 0.7
    assert tiles_lit(last_of(peaking.Peaker(detector), soft_lens(*THROUGH, 7, 5))) < 0.02


def test_it_can_be_turned_off_reset_and_made_stricter():
    rack = soft_lens(*THROUGH, *BACK)
    assert tiles_lit(last_of(peaking.Peaker(memory=False), rack)) < 0.05
    assert tiles_lit(last_of(peaking.Peaker(sensitivity=1), rack)) < 0.3
    last_of(peaker := peaking.Peaker(), rack)
    peaker.reset()
    assert tiles_lit(last_of(peaker, rack[-1:])) < 0.05


@OURS
def test_a_good_lens_goes_dark_short_of_its_best(detector):
    texture = clouds(0.8) * 0.7 + cv2.resize(litter(), (1280, 720)) * 0.3
    rack = [defocused(texture, radius) for radius in (*THROUGH, 4, 1.7)]
    assert tiles_lit(last_of(peaking.Peaker(detector), rack[-1:])) > 0.5
    assert tiles_lit(last_of(peaking.Peaker(detector), rack)) < 0.05


def test_turning_back_before_focus_lights_nothing():
    assert (
        tiles_lit(last_of(peaking.Peaker(), good_lens(*(18, 14, 10, 7, 10, 14) * 2, 10, 7))) < 0.01
    )


def test_it_follows_breathing_and_shake():
    random, frames = np.random.default_rng(0), []
    for number, one in enumerate(soft_lens(*np.repeat((*THROUGH, *BACK), 2))):
        motion = cv2.getRotationMatrix2D((480, 270), 0, 1 + 0.003 * number)
        motion[:, 2] += random.uniform(-2, 2, 2) + 0.7 * number
        frames.append(cv2.warpAffine(one, motion, (960, 540), borderMode=cv2.BORDER_REFLECT))
    assert tiles_lit(last_of(peaking.Peaker(), frames)) > 0.6


def test_it_forgets_where_the_scene_changes_and_only_there():
    rack = soft_lens(*THROUGH, *BACK)
    changed = rack[-1].copy()
    changed[:, 680:] = defocused(litter(1), 3)[:, 680:]
    mask = last_of(peaking.Peaker(), [*rack, changed]).mask
    assert mask[:, 720:].mean() < mask[:, :640].mean() / 10
    faint = litter(1) * 0.4 + 60
    fresh = tiles_lit(last_of(peaking.Peaker(), [faint]))
    assert tiles_lit(last_of(peaking.Peaker(), [*good_lens(*THROUGH), faint])) > 0.95 * fresh


def test_an_overlay_stops_lighting_once_the_focus_has_changed_behind_it():
    peaker, lit = peaking.Peaker(), []
    for number, one in enumerate(good_lens(0, 1, 2, 3, 5, 7, 9, 9, 9, 5, 2, 0, 0)):
        result = peaker.process(with_clock(shot(one, number), number))
        lit.append(result.mask[22:48, 30:250].sum())
    assert lit[0] > 500 and max(lit[6:]) < lit[0] / 10
    assert tiles_lit(result) > 0.7


@pytest.mark.parametrize("with_object", [False, True])
def test_the_demo_has_fewer_false_highlights_after_a_rack(with_object):
    scene, peaker, alone = DemoScene(), peaking.Peaker(), peaking.Peaker(memory=False)
    path, counts = np.linspace(0, 1, 41), np.zeros((2, 2))
    for number, focus in enumerate([*path, *path[::-1]]):
        frame, blur = scene.render(focus, number), scene.blur_map(focus).copy()
        if with_object:
            place = np.s_[300:460, 12 * number : 12 * number + 160]
            frame[place], blur[place] = shot(litter()[:160, :160])[..., None], 0.5
        least = cv2.erode(blur, np.ones((9, 9), np.uint8))
        for row, result in enumerate([peaker.process(frame), alone.process(frame)]):
            if number >= len(path):
                counts[row] += result.mask[least > 1.1].sum(), result.mask[least < 0.7].sum()
        if with_object:
            assert peaker.process(frame).mask[place].sum() > 0.7 * result.mask[place].sum()
    (false, true), (false_alone, true_alone) = counts
    print(f"false {false_alone:.0f} to {false:.0f}, true {true_alone:.0f} to {true:.0f}")
    assert false < 0.8 * false_alone and true > 0.9 * true_alone


@OURS
def test_detail_under_one_frames_noise_lights_and_leaves_no_trail(detector):
    levels = np.full((540, 960), 70, np.float32)
    levels[:, :400] = 70 + (litter()[:, :400] - 120) * 0.16
    peaker = peaking.Peaker(detector)
    still = tiles_lit(peaking.peak(shot(levels, 0, 6), detector))
    assert tiles_lit(result := last_of(peaker, [levels] * 8, 6)) > max(1.5 * still, 0.1)
    assert not result.mask[:, 440:].any()
    assert last_of(peaker, [np.roll(levels, 500, axis=1)], 6).mask[:, 20:460].mean() < 2e-4


def test_the_demos_subject_is_lit_after_a_rack():
    scene, peaker, there = DemoScene(), peaking.Peaker(), SUBJECTS["menu"]
    for number, focus in enumerate([*np.linspace(0, 1, 30), *np.linspace(1, there, 15)]):
        result = peaker.process(frame := scene.render(focus, number))
    assert (
        result.mask[370:500, 540:720].sum() > 0.8 * peaking.peak(frame).mask[370:500, 540:720].sum()
    )
