import itertools

import numpy as np
import pytest

import peaking
from peaking.focus.analyser import Analyser
from peaking.focus.budget import CHEAPEST, Budget, Effort
from peaking.settings import Settings
from tests.scenes import clouds, finished

COSTS = (10, 8, 5, 3)  # ms at each level


class Rig:
    def __init__(self, ms):
        self.now = 0.0
        self.budget = Budget(ms, lambda: self.now)

    def run(self, frames, cost):
        """The level of each frame. `cost` takes the level and the frame's number."""
        levels = []
        for number in range(frames):
            levels.append(self.budget.level)
            with self.budget.frame():
                self.now += cost(self.budget.level, number) / 1000
        return levels


def steps(levels):
    return sum(a != b for a, b in itertools.pairwise(levels))


@pytest.mark.parametrize(("ms", "level"), [(None, 0), (20, 0), (9.5, 1), (7, 2), (4, 3)])
def test_it_settles_on_the_best_level_that_fits(ms, level):
    rig = Rig(ms)
    jitter = np.random.default_rng(0).uniform(0.97, 1.03, 3000)
    levels = rig.run(3000, lambda level, number: COSTS[level] * jitter[number])
    assert set(levels[30:]) == {level}
    assert not rig.budget.unmet
    assert bool(rig.budget.note) == bool(level)


def test_it_returns_to_full_quality_when_the_load_passes():
    rig = Rig(15)
    assert rig.run(60, lambda level, _: 4 * COSTS[level])[-1] == CHEAPEST
    levels = rig.run(400, lambda level, _: COSTS[level])
    assert levels[-1] == 0
    assert levels == sorted(levels, reverse=True)


def test_a_step_up_that_keeps_failing_is_tried_ever_more_rarely():
    levels = Rig(10).run(10_000, lambda level, _: 2 if level else 30)
    assert np.mean(np.array(levels) == 0) < 0.005
    assert steps(levels[5000:]) <= 6


def test_compiling_and_lone_spikes_change_nothing():
    levels = Rig(15).run(500, lambda level, number: 9000 if number % 40 == 0 else COSTS[level])
    assert set(levels) == {0}


def test_an_impossible_budget_gives_the_cheapest_level_and_says_so():
    rig = Rig(0.5)
    assert set(rig.run(100, lambda level, _: COSTS[level])[12:]) == {CHEAPEST}
    assert "cannot be met" in rig.budget.note
    with rig.budget.frame() as effort:
        assert effort.late is None


def test_the_deadline_leaves_time_for_drawing():
    rig = Rig(10)
    for _ in range(6):
        with rig.budget.frame() as effort:
            effort.report_search(cut_short=False)
            rig.now += 0.004
    with rig.budget.frame() as effort:
        rig.now += 0.004
        assert not effort.late()
        rig.now += 0.002
        assert effort.late()


@pytest.mark.parametrize("detector", ["scanner", "susan"])
def test_a_deadline_cuts_work_but_no_part_twice_in_a_row(detector):
    analyser, lit = Analyser(), []
    for seed in range(6):
        frame = np.dstack([finished(clouds(0.9, seed=seed))] * 3)
        effort = Effort(deadline=0, clock=lambda: 1)
        mask = analyser.analyse(frame, Settings(detector), effort).mask
        assert effort.cut_short
        lit.append(mask.reshape(30, -1).any(axis=1))
    assert all(0.4 < strips.mean() < 0.7 for strips in lit)
    assert all((a | b).all() for a, b in itertools.pairwise(lit))


def test_a_cut_band_of_a_still_scene_keeps_its_highlights():
    analyser, frame = Analyser(), np.dstack([finished(clouds(0.9))] * 3)
    whole = analyser.analyse(frame, Settings()).mask
    hurried = analyser.analyse(frame, Settings(), Effort(deadline=0, clock=lambda: 1)).mask
    np.testing.assert_array_equal(hurried, whole)


def test_a_peaker_reports_a_budget_that_cannot_be_met():
    peaker, frame = peaking.Peaker(budget_ms=1e-6), finished(clouds(0.9))
    results = [peaker.process(frame) for _ in range(15)]
    assert (results[0].level, results[0].budget_unmet) == (0, False)
    assert (results[-1].level, results[-1].budget_unmet) == (CHEAPEST, True)
    assert results[-1].mask.any()
