"""The real window, on a virtual X server."""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest

from peaking.saving import window as window_module
from peaking.window.output import starting_size
from peaking.window.window import Window, key_name
from tests.live.rig import environment, lit, lit_side, need, running, tiles, until

BAR = 40  # rows that surely hold the status line


class Desktop:
    def __init__(self, display):
        self.display = display
        self.window = None

    def call(self, *command):
        env = environment(DISPLAY=self.display)
        return subprocess.run(list(map(str, command)), env=env, capture_output=True).stdout

    def find_window(self):
        self.window = until(lambda: self.call("wmctrl", "-l")).split()[0].decode()
        until(lambda: lit_side(self.picture()))
        self.call("xdotool", "windowactivate", "--sync", self.window)

    def screenshot(self):
        data = self.call("import", "-silent", "-window", self.window, "ppm:-")
        if not data:  # not on the screen yet
            return np.zeros((2 * BAR, 2, 3), np.uint8)
        return cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR)

    def picture(self):
        return self.screenshot()[:-BAR]

    def press(self, key):
        self.call("xdotool", "key", key)

    def mouse(self, x, y, *then):
        self.call("xdotool", "mousemove", "--window", self.window, x, y, *then)


@pytest.fixture(scope="module")
def desktop():
    need("Xvfb", "openbox", "xdotool", "wmctrl", "import")
    read_end, write_end = os.pipe()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    command = ["Xvfb", "-displayfd", str(write_end), "-screen", "0", "1600x900x24", "-noreset"]
    processes = [subprocess.Popen(command, pass_fds=[write_end], **quiet)]
    try:
        os.close(write_end)
        with os.fdopen(read_end) as announcement:
            desktop = Desktop(f":{int(announcement.readline())}")
        env = environment(DISPLAY=desktop.display)
        processes.append(subprocess.Popen(["openbox"], env=env, **quiet))
        until(lambda: desktop.call("wmctrl", "-m"))
        yield desktop
    finally:
        for process in reversed(processes):
            process.terminate()
            process.wait()


@pytest.fixture
def focus_pull(tmp_path):
    path = tmp_path / "pull.avi"
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"MJPG"), 10, (640, 360))
    for side in ["left"] * 5 + ["right"] * 5:
        writer.write(tiles(side))
    writer.release()
    return path


def test_keys_steer_a_video_and_highlights_follow_the_focus(desktop, tmp_path, focus_pull):
    # Settings that a desktop may have, for a Qt other than OpenCV's.
    foreign = {"QT_QPA_PLATFORM": "wayland", "XDG_SESSION_TYPE": "wayland"}
    with running(tmp_path, focus_pull, DISPLAY=desktop.display, **foreign) as program:
        desktop.find_window()
        until(lambda: lit_side(desktop.picture()) == "right")
        assert desktop.screenshot().shape[1::-1] == starting_size((640, 360))

        # The window keeps only the last key of a burst, so each waits for its effect.
        desktop.press("c")
        until(lambda: lit_side(desktop.picture(), channel=1) == "right")
        until(lambda: desktop.press("comma") or lit_side(desktop.picture(), channel=1) == "left")
        desktop.press("p")
        until(lambda: not lit(desktop.picture(), channel=1).any())
        desktop.press("h")
        until(lambda: np.median(desktop.picture()[100:260, 200:440]) < 40)
        desktop.press("s")
        until(lambda: list(tmp_path.glob("*-highlights.png")))
        desktop.press("q")
        assert program.finish() == 0
        assert "scanner: median" in program.out
        assert all(line.startswith("peaking: ") for line in program.err.splitlines())


def test_mouse_resizing_full_screen_and_the_close_button(desktop, tmp_path):
    cv2.imwrite(str(tmp_path / "large.png"), tiles(size=(3840, 2160), cell=240))
    with running(tmp_path, "large.png", DISPLAY=desktop.display) as program:
        desktop.find_window()
        desktop.call("wmctrl", "-ir", desktop.window, "-e", "0,20,20,640,384")

        def is_aligned():
            picture = desktop.picture()
            columns = np.flatnonzero(lit(picture)[10:30, :220].all(axis=0))
            pure = (picture[10:30, columns] == (0, 0, 255)).all()
            return pure and {(x + 2) // 4 * 4 for x in columns} == {40, 80, 120, 160, 200}

        until(is_aligned)
        plain = desktop.picture()

        desktop.mouse(100, 250, "click", "--repeat", 3, 4, "click", 1)
        until(lambda: (desktop.picture()[20:150, 420:620] != plain[20:150, 420:620]).any())
        # Qt's own zoom, which the wheel starts, would have moved everything.
        assert (desktop.picture()[:200, :380] == plain[:200, :380]).all()
        desktop.mouse(300, 40, "mousedown", 1, "mousemove_relative", 60, 60, "mouseup", 1)
        until(lambda: np.median(desktop.picture()[270:330, 20:180]) < 50)
        assert tuple(desktop.picture()[70, 299]) == (255, 200, 90)
        desktop.mouse(100, 100, "click", 3)
        until(lambda: (desktop.picture()[:200] == plain[:200]).all())

        desktop.press("f")
        until(lambda: (shot := desktop.picture()).shape[1] == 1600 and lit_side(shot) == "left")
        desktop.call("wmctrl", "-ic", desktop.window)
        assert program.finish() == 0
        assert desktop.call("wmctrl", "-l") == b""


def test_a_backend_that_calls_every_window_invisible_is_not_taken_for_closed(monkeypatch):
    visible = [0.0]
    for name in ("namedWindow", "setWindowTitle", "setMouseCallback", "resizeWindow"):
        monkeypatch.setattr(cv2, name, lambda *_: None)
    monkeypatch.setattr(window_module.window_qt, "prepare", lambda: None)
    monkeypatch.setattr(cv2, "waitKeyEx", lambda _: -1)
    monkeypatch.setattr(cv2, "getWindowImageRect", lambda _: (0, 0, 64, 48))
    monkeypatch.setattr(cv2, "getWindowProperty", lambda *_: visible[0])
    monkeypatch.setattr(cv2, "imshow", lambda *_: pytest.fail("the window was opened again"))
    window = Window("title", (64, 48))
    closed = []
    for visible[0] in (0.0, 1.0, 0.0):
        window.poll()
        closed.append(window.closed)
    assert closed == [False, False, True]
    window.show(tiles())


def test_the_window_refuses_any_thread_but_the_main_one():
    with ThreadPoolExecutor(1) as pool, pytest.raises(RuntimeError, match="main thread"):
        pool.submit(Window, "title", (64, 48)).result()


@pytest.mark.parametrize(
    ("code", "name"), [(97, "A"), (27, "Esc"), (0xFF51, "Left"), (0xF703, "Right"), (0xFFE1, None)]
)
def test_key_names(code, name):
    assert key_name(code) == name
