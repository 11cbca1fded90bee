import json
from pathlib import Path

import cv2
import numpy as np
import pytest

from peaking.sources.demo import SUBJECTS, SWEEP_SECONDS, DemoScene, lens
from peaking.sources.demo.camera import DemoLink, swept_focus
from peaking.sources.demo.layers import Cutout

RECORDINGS = Path(__file__).resolve().parents[2] / "recordings"
# A patch of fine detail on each subject.
PATCHES = {
    "lemons": np.s_[600:650, 870:930],
    "mug": np.s_[500:580, 280:390],
    "menu": np.s_[370:500, 540:720],
    "bottle": np.s_[360:470, 835:900],
    "fern": np.s_[405:450, 150:205],
    "city": np.s_[300:420, 1160:1270],
}


class Clock:
    now = 100.0

    def __call__(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


@pytest.fixture(scope="module")
def scene():
    return DemoScene()


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def link(clock, scene, monkeypatch):
    monkeypatch.setattr("peaking.sources.demo.camera.DemoScene", lambda: scene)
    return DemoLink(clock, clock.sleep)


def grey(image):
    return cv2.cvtColor(image, cv2.COLOR_BGR2GRAY).astype(np.float32)


def fine_detail(image):
    return np.abs(cv2.Laplacian(grey(image), cv2.CV_32F))


def test_a_frame_depends_only_on_its_arguments(scene):
    frame = scene.render(0.4, seed=3)
    assert (frame.shape, frame.dtype, frame.flags.c_contiguous) == ((720, 1280, 3), np.uint8, True)
    scene.render(1.0)
    assert np.array_equal(scene.render(0.4, seed=3), frame)
    assert np.array_equal(DemoScene().render(0.4, seed=3), frame)


@pytest.mark.parametrize("noise", [1.5, 6])
def test_noise_has_the_given_sigma_and_is_new_for_each_seed(scene, noise):
    clean = grey(scene.render(0.4, noise=0))
    first, second = (grey(scene.render(0.4, seed, noise)) - clean for seed in (1, 2))
    assert first.std() == pytest.approx(noise, rel=0.05)
    assert abs(first.mean()) < 0.1
    assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 0.02


def test_each_subject_is_sharpest_at_its_own_focus(scene):
    details = {name: fine_detail(scene.render(SUBJECTS[name], noise=0)) for name in PATCHES}
    for name, patch in PATCHES.items():
        assert max(details, key=lambda focused: details[focused][patch].mean()) == name
        assert np.median(scene.blur_map(SUBJECTS[name])[patch]) == pytest.approx(0.6)


@pytest.mark.parametrize("name", SUBJECTS)
def test_fine_detail_lies_only_where_the_blur_map_allows(scene, name):
    sigmas = scene.blur_map(SUBJECTS[name])
    detailed = fine_detail(scene.render(SUBJECTS[name], noise=0)) > 20
    assert detailed.sum() > 500
    assert (sigmas[detailed] < 2).mean() > 0.99


def test_nothing_is_sharp_at_the_near_end(scene):
    assert scene.blur_map(0).min() > 3
    assert fine_detail(scene.render(0, noise=0)).max() < 20


def test_the_band_of_focus_travels_up_the_table(scene):
    rows = [440 + scene.blur_map(focus)[440:, 460].argmin() for focus in (0.2, 0.35, 0.5, 0.65)]
    assert np.all(np.diff(rows) < -50)


@pytest.mark.parametrize("radius", [0, 1, 3.9, 4, 8.9, 9, 19.9, 20, 40])
def test_the_stated_sigma_is_the_measured_spread(radius):
    variances = []
    for column in range(64, 64 + lens.BLOCK):
        line = np.zeros((16, 136), np.float32)
        line[:, column] = 1
        spread = lens.Defocusable(line).blurred(radius)[8]
        assert spread.sum() == pytest.approx(1, abs=1e-3)
        variances.append(spread @ (np.arange(136) - column) ** 2 + 1 / 12)
    assert np.sqrt(np.mean(variances)) == pytest.approx(lens.blur_sigma(radius), rel=0.08)


def test_a_lamp_opens_into_an_even_disc_and_keeps_its_light():
    spot = lens.lamp_spot(4, 30)
    middle = len(spot) // 2
    assert spot[middle, middle + 22] == pytest.approx(spot[middle, middle], rel=0.02)
    assert spot.sum() == pytest.approx(np.pi * 4**2, rel=0.03)


def test_a_sharp_thing_hides_what_is_behind_and_a_blurred_one_veils_it():
    black_square = np.zeros((100, 100, 4), np.float32)
    black_square[..., 3] = 1
    rows = {}
    for focus in (0.3, 0.8):
        canvas = np.ones((720, 1280, 3), np.float32)
        Cutout(black_square, 200, 200, depth=0.3).draw(canvas, focus)
        rows[focus] = canvas[250, [160, 195, 205, 250], 0]
    assert rows[0.3] == pytest.approx([1, 1, 0, 0], abs=1e-3)
    assert rows[0.8] == pytest.approx([1, 0.63, 0.34, 0], abs=0.04)


@pytest.mark.parametrize("focus", [-0.1, 1.1, float("nan")])
def test_a_focus_off_the_ring_is_refused(scene, focus):
    with pytest.raises(ValueError, match="focus must be"):
        scene.render(focus)


def test_frames_keep_time(link, clock):
    packets = link.packets()
    clock.sleep(50)
    assert [next(packets).data[1] for _ in range(4)] == [0, 1, 2, 3]
    assert clock.now == pytest.approx(150.1)


def test_it_sweeps_until_it_is_turned(link, clock, scene):
    ring, packets = link.ring, link.packets()
    next(packets)
    clock.sleep(2.1)
    next(packets)
    assert (ring.automatic, ring.position) == (True, SUBJECTS["bottle"])
    ring.turn_to(7)
    clock.sleep(2)
    shot = next(packets).data
    assert (ring.automatic, ring.position) == (False, 1)
    assert np.array_equal(link.decoder()(shot)[0].image, scene.render(1, seed=shot[1]))
    ring.set_automatic(True)
    next(packets)
    assert ring.position == SUBJECTS["fern"]


def test_the_sweep_is_smooth_covers_every_subject_and_repeats():
    positions = np.array([swept_focus(time) for time in np.arange(0, SWEEP_SECONDS + 1, 1 / 30)])
    assert np.abs(np.diff(positions)).max() < 0.02
    assert all(np.abs(positions - focus).min() < 0.01 for focus in SUBJECTS.values())
    assert swept_focus(SWEEP_SECONDS + 1.2) == pytest.approx(swept_focus(1.2))


@pytest.mark.parametrize("name", ["focus-pull.mp4", "dim-noisy.mp4", "nothing-in-focus.mp4"])
def test_the_recordings_show_this_scene_at_the_stated_focus(scene, name):
    from peaking.sources.ffmpeg import av

    truth = json.loads((RECORDINGS / "truth.json").read_text())[name]
    with av.open(RECORDINGS / name) as container:
        frames = list(container.decode(video=0))
    assert len(frames) == len(truth["focus"])
    for frame, focus in list(zip(frames, truth["focus"], strict=True))[::12]:
        clean = scene.render(focus, noise=0, brightness=truth["brightness"])
        error = grey(frame.to_ndarray(format="bgr24")) - grey(clean)
        assert error.std() < 1.4 * truth["noise"]
