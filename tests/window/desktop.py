"""A virtual X server with a window manager, and a user's hands and eyes on it."""

import os
import subprocess
from contextlib import contextmanager

import cv2
import numpy as np

from tests.live.rig import environment, need, until


class Desktop:
    def __init__(self, display):
        self.display = display
        self.window = None

    def call(self, *command):
        env = environment(DISPLAY=self.display)
        done = subprocess.run(list(map(str, command)), env=env, capture_output=True, timeout=60)
        return done.stdout

    def titles(self):
        return self.call("wmctrl", "-l").decode()

    def find_window(self):
        self.window = until(self.titles).split()[0]
        self.call("xdotool", "windowactivate", "--sync", self.window)

    def screenshot(self, window=None):
        data = self.call("import", "-silent", "-window", window or self.window, "ppm:-")
        if not data:  # not on the screen yet
            return np.zeros((2, 2, 3), np.uint8)
        return cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR)

    def picture(self):
        """Without the toolbar, whose swatch has the colour of the highlights."""
        return self.screenshot()[70:]

    def press(self, *keys):
        self.call("xdotool", "key", *keys)

    def mouse(self, x, y, *then):
        self.call("xdotool", "mousemove", "--window", self.window, x, y, *then)

    def drag(self, x, y, across, down):
        moves = ["mousemove_relative", "--", across // 2, down // 2, "sleep", 0.1] * 2
        self.mouse(x, y, "mousedown", 1, *moves, "mouseup", 1)

    def enter(self, title, text):
        """Type into the dialog with this title."""
        until(lambda: title in self.titles())
        self.call("wmctrl", "-a", title)
        until(lambda: title in self.call("xdotool", "getactivewindow", "getwindowname").decode())
        self.call("xdotool", "type", f"{text}\r")
        until(lambda: title not in self.titles())
        self.find_window()


@contextmanager
def virtual_desktop(size="1600x900"):
    need("Xvfb", "openbox", "xdotool", "wmctrl", "import")
    read_end, write_end = os.pipe()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    command = ["Xvfb", "-displayfd", str(write_end), "-screen", "0", f"{size}x24", "-noreset"]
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
