import os
import time
from types import SimpleNamespace

import cv2
import pytest

from peaking.cli.main import run
from peaking.errors import PeakingError
from peaking.sources import feed
from peaking.sources.cameras import devices, permission
from peaking.sources.cameras.devices import Device
from peaking.sources.opening import open_source
from peaking.sources.request import SourceRequest
from tests.sources.media import eventually, next_frame, number_of

FOCUS, AUTOFOCUS = cv2.CAP_PROP_FOCUS, cv2.CAP_PROP_AUTOFOCUS


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(feed, "NO_SIGNAL_AFTER_S", 0.3)
    monkeypatch.setattr(feed, "_CLOSE_WAIT_S", 0.3)


@pytest.fixture
def three(webcam):
    webcam.devices = [
        Device(2, "Desk Cam", "/dev/video2"),
        Device(4, "Desk Cam Pro", "/dev/video4"),
        Device(6, "Microscope", "/dev/video6"),
    ]
    return webcam


@pytest.mark.parametrize(
    ("name", "index"), [(None, 2), ("4", 4), ("micro", 6), ("desk cam", 2), ("/dev/video4", 4)]
)
def test_choosing_a_camera(three, name, index):
    with open_source(name):
        assert three.opened == [index]


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("3", "no camera 3"), ("/dev/video9", "no camera at"), ("desk", "give the index")],
)
def test_a_choice_that_fits_none_or_several(three, name, complaint):
    with pytest.raises(PeakingError, match=complaint):
        open_source(name)


def test_the_list(three, capsys):
    assert run(["cameras"]) == 0
    assert capsys.readouterr().out.splitlines()[2].split() == ["6", "Microscope", "/dev/video6"]


def test_no_camera_points_to_the_demo(webcam, capsys):
    webcam.devices = []
    assert run(["cameras"]) == 0
    assert "peaking demo" in capsys.readouterr().err
    with pytest.raises(PeakingError, match="peaking demo"):
        open_source(None)


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        (None, "close other programs"),
        (PermissionError, "video group"),
        (FileNotFoundError, "cable"),
    ],
)
def test_each_cause_has_its_advice(webcam, monkeypatch, error, advice):
    def refuse(*args):
        raise error

    webcam.state = "busy"
    with monkeypatch.context() as patch, pytest.raises(PeakingError, match=advice):
        patch.setattr(devices.sys, "platform", "linux")
        if error:
            patch.setattr(os, "open", refuse)
        open_source("0")


def test_a_backend_that_is_not_here(monkeypatch):
    monkeypatch.setattr(cv2.videoio_registry, "hasBackend", lambda api: api == cv2.CAP_V4L2)
    with pytest.raises(PeakingError, match="use v4l2 or auto"):
        open_source("0", SourceRequest(backend="dshow"))


def test_windows_transforms_are_off():
    assert os.environ["OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS"] == "0"


def test_what_was_granted_is_shown(webcam, caplog):
    with open_source("0", SourceRequest(size=(1920, 1080), fps=60)) as camera:
        assert camera.description == "camera 0 (Desk Cam), 64x48, 30 fps, YUYV"
    assert "not 1920x1080" in caplog.text and "not 60" in caplog.text


@pytest.mark.parametrize(("api", "place"), [(cv2.CAP_V4L2, 0), (cv2.CAP_DSHOW, 3)])
def test_mjpg_is_asked_for_in_the_order_of_the_backend(webcam, api, place):
    webcam.api, webcam.formats = api, ["YUYV", "MJPG"]
    with open_source("0", SourceRequest(fps=30)) as camera:
        frame = next_frame(camera)
        assert camera.description.endswith("MJPG")
    assert number_of(frame.image) == frame.index + 1
    assert webcam.calls.index(cv2.CAP_PROP_FOURCC) == place


def test_a_slow_reader_gets_the_newest_frame(webcam):
    with open_source("0") as camera:
        first = next_frame(camera)
        eventually(lambda: webcam.sent > first.index + 20)
        later = next_frame(camera)
    assert later.index >= first.index + 19
    assert camera.dropped == later.index - first.index - 1


@pytest.mark.parametrize("fault", ["failing", "repeating", "hanging"])
def test_a_lost_camera_says_so_rests_and_comes_back(webcam, fault):
    with open_source("0") as camera:
        next_frame(camera)
        webcam.state, reads = fault, webcam.reads
        eventually(lambda: camera.trouble == "no signal")
        if fault != "hanging":
            eventually(lambda: webcam.open_captures == 0)
        time.sleep(0.3)
        assert webcam.reads - reads < 20 and len(webcam.opened) < 10 and not camera.ended
        webcam.size, webcam.state = (96, 64), "on"
        next_frame(camera, lambda frame: frame.image.shape == (64, 96, 3))
        eventually(lambda: camera.trouble is None)
        assert "96x64" in camera.description
    eventually(lambda: webcam.open_captures == 0)


def test_a_replugged_camera_is_found_at_its_new_index_and_no_other_is_taken(three):
    with open_source("micro") as camera:
        three.devices[2:] = [Device(6, "Doorbell", "/dev/video6"), Device(8, "Microscope")]
        three.state = "failing"
        eventually(lambda: three.open_captures == 0)
        three.state = "on"
        eventually(lambda: three.open_captures == 1)
        assert set(three.opened[1:]) == {8} and next_frame(camera)


def test_no_focus_ring_without_a_motor(webcam):
    with open_source("0") as camera:
        assert camera.focus_ring is None


def test_focus_is_left_alone_until_asked(webcam):
    webcam.controls = {FOCUS: 0.2, AUTOFOCUS: 1}
    with open_source("0") as camera:
        next_frame(camera)
        assert camera.focus_ring.automatic and camera.focus_ring.position == 0.2
    assert not {FOCUS, AUTOFOCUS} & set(webcam.calls)


@pytest.mark.parametrize("state_at_exit", ["on", "hanging"])
@pytest.mark.parametrize(("api", "far"), [(cv2.CAP_V4L2, 1), (cv2.CAP_DSHOW, 255)])
@pytest.mark.parametrize("autofocus", [0, 1])
def test_focus_is_turned_and_put_back(webcam, autofocus, api, far, state_at_exit):
    webcam.api, webcam.controls = api, {FOCUS: 0.2 * far, AUTOFOCUS: autofocus}
    with open_source("0") as camera:
        camera.focus_ring.turn_to(7)
        eventually(lambda: webcam.controls == {FOCUS: far, AUTOFOCUS: 0})
        webcam.state = state_at_exit
    assert webcam.controls[AUTOFOCUS] == autofocus
    assert autofocus or webcam.controls[FOCUS] == pytest.approx(0.2 * far)


def test_directshow_is_used_from_one_thread_and_a_far_position_is_put_back(webcam):
    webcam.api, webcam.controls = cv2.CAP_DSHOW, {FOCUS: 600, AUTOFOCUS: 0}
    with open_source("0", SourceRequest(fps=500)) as camera:
        camera.focus_ring.turn_to(1)
        eventually(lambda: webcam.controls[FOCUS] > 1000 and camera.frame_time < 0.03)
        assert "fps" not in camera.description
    assert webcam.controls[FOCUS] == 600 and len(webcam.threads) == 1


def test_media_foundation_could_put_nothing_back_so_nothing_is_offered(webcam):
    webcam.api, webcam.controls = cv2.CAP_MSMF, {FOCUS: 0, cv2.CAP_PROP_GAIN: 0}
    with open_source("0") as camera:
        assert camera.focus_ring is None and not camera.controls


def test_controls_change_only_when_asked_and_are_put_back(webcam):
    gain, balance, automatic = (
        cv2.CAP_PROP_GAIN,
        cv2.CAP_PROP_WHITE_BALANCE_BLUE_U,
        cv2.CAP_PROP_AUTO_WB,
    )
    found = {gain: 300, balance: 4000, automatic: 1, cv2.CAP_PROP_EXPOSURE: -6}
    webcam.api, webcam.controls = cv2.CAP_DSHOW, dict(found)
    with open_source("0") as camera:
        next_frame(camera)
        assert [one.name for one in camera.controls] == [
            "gain",
            "auto-white-balance",
            "white-balance",
        ]
        assert not found.keys() & set(webcam.calls)
        camera.set_control("white-balance", 99999)
        eventually(lambda: webcam.controls == found | {balance: 7500, automatic: 0})
        assert [one.value for one in camera.controls] == [300, 0, 7500]
    assert webcam.controls == found and gain not in webcam.calls


@pytest.mark.parametrize("answer", ["allow", "deny", "untold"])
def test_a_mac_waits_for_the_answer_to_its_question(webcam, monkeypatch, answer):
    """OpenCV asks for permission, and fails at once for as long as there is none."""
    waits = []

    def wait(seconds):
        waits.append(seconds)
        if len(waits) == 9 and answer != "deny":
            webcam.state = "on"

    def status():
        return (
            None if answer == "untold" else 0 if len(waits) < 9 else 3 if answer == "allow" else 2
        )

    webcam.api, webcam.state = cv2.CAP_AVFOUNDATION, "busy"
    for module in (permission, devices):
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(permission, "time", SimpleNamespace(sleep=wait))
    monkeypatch.setattr(permission, "_status", status)
    if answer == "deny":
        with pytest.raises(PeakingError, match="Privacy & Security"):
            open_source("0")
    else:
        with open_source("0") as camera:
            assert next_frame(camera)
    assert len(waits) == 9
