import os
import re
import signal
import socket
import subprocess
import sys

import cv2
import pytest

from peaking.cli import live_run
from peaking.cli.main import run
from peaking.sources.ffmpeg import av
from peaking.window.probe import NoWindow
from tests.live.rig import PATIENCE, environment, running, tiles, until


@pytest.fixture
def still(tmp_path):
    cv2.imwrite(str(tmp_path / "still.png"), tiles())
    return str(tmp_path / "still.png")


@pytest.mark.parametrize("detector", ["scanner", "susan"])
def test_headless_demo_prints_a_summary(capsys, detector):
    assert run(["demo", "--headless", "--frames", "3", "-d", detector]) == 0
    pattern = rf"3 frames in .* dropped\n{detector}: median .* ms, budget 16.7 ms\n"
    assert re.match(pattern, capsys.readouterr().out)


def test_headless_ends_with_its_source_and_can_go_without_a_budget(capsys, still):
    assert run([still, "--headless", "--budget", "none"]) == 0
    summary = capsys.readouterr().out
    assert summary.startswith("1 frame, 0 dropped")
    assert "no budget" in summary
    assert float(re.search(r"\(([\d.]+) % of the last frame lit", summary)[1]) > 0


def test_with_no_display_and_no_terminal_the_demo_serves_for_one_sweep(capsys, monkeypatch):
    monkeypatch.setattr(live_run, "why_no_window", lambda: NoWindow("there is no display"))
    monkeypatch.setattr(live_run, "SWEEP_SECONDS", 0.3)
    assert run(["demo"]) == 0
    out, err = capsys.readouterr()
    assert "no window: there is no display" in err
    assert "watch at http://127.0.0.1:" in err
    assert "focus score: best" in out


@pytest.mark.skipif(sys.platform != "linux", reason="X11 and Wayland")
@pytest.mark.parametrize(
    ("variables", "reason"),
    [
        ({}, "there is no display"),
        ({"DISPLAY": "no display's name"}, "does not answer"),
    ],
)
def test_a_missing_display_never_aborts(tmp_path, still, variables, reason):
    with running(tmp_path, still, **variables) as program:
        assert program.finish() == 0
        assert reason in program.err
        assert all(line.startswith("peaking: ") for line in program.err.splitlines())


@pytest.mark.skipif(sys.platform != "linux", reason="needs a shell script for a browser")
def test_where_qt_cannot_start_the_page_opens_in_the_browser(tmp_path, still):
    (browser := tmp_path / "browser").write_text('#!/bin/sh\necho "$1" > opened\n')
    browser.chmod(0o755)
    with running(tmp_path, still, QT_QPA_PLATFORM="broken", BROWSER=str(browser)) as program:
        until(lambda: (tmp_path / "opened").exists() and (tmp_path / "opened").read_text())
        assert (tmp_path / "opened").read_text().strip() == program.link()
        assert "Qt cannot start" in program.err


@pytest.mark.skipif(sys.platform != "linux", reason="needs a pseudo-terminal and no display")
def test_with_a_terminal_and_no_display_there_is_a_status_line(still):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "peaking", still]
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment()) as process:
        os.close(theirs)
        seen = b""
        try:
            while not re.search(rb"watch at http.*\rscore +[\d.]+ \[#+\] .* scanner", seen, re.S):
                seen += os.read(ours, 4096)  # fails if the program has ended
        finally:
            process.terminate()
        assert process.wait(PATIENCE) == 0
    os.close(ours)


@pytest.mark.parametrize(
    ("args", "status", "named"),
    [
        (["./missing.mp4"], 1, "missing.mp4"),
        (["demo", "--budget", "soon"], 2, "--budget"),
        (["demo", "--budget", "nan"], 2, "--budget"),
        (["demo", "--frames", "0"], 2, "--frames"),
        (["demo", "--serve", "70000"], 2, "--serve"),
        (["demo", "--sensitivity", "11"], 2, "--sensitivity"),
        (["demo", "--record", "nowhere/out.mp4"], 1, "nowhere"),
        (["demo", "--record", "out.txt"], 1, "out.txt"),
        (["demo", "--config", "missing.toml"], 1, "missing.toml"),
    ],
)
def test_bad_input_gets_one_line(capsys, monkeypatch, tmp_path, args, status, named):
    monkeypatch.chdir(tmp_path)
    assert run(["live", *args, "--headless"]) == status
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert named in err


def test_a_port_in_use_gets_one_line(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert run(["demo", "--headless", "--serve", str(taken.getsockname()[1])]) == 1
    assert re.fullmatch(r"peaking: cannot serve .* in use.*\n", capsys.readouterr().err)


def test_recording_overwrites_only_when_forced_and_never_its_input(capsys, tmp_path):
    video = tmp_path / "out.mp4"
    video.write_bytes(b"precious")
    record = ["--headless", "--frames", "2", "--record", str(video)]
    assert run(["demo", *record]) == 1
    assert video.read_bytes() == b"precious"
    assert run(["demo", *record, "--force"]) == 0
    assert re.search(r"recorded .*out.mp4: \d+ frames, 0 dropped", capsys.readouterr().out)
    recorded = video.read_bytes()
    for name in (str(video), video.as_uri()):
        assert run([name, *record, "--force"]) == 1
        assert video.read_bytes() == recorded


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_closes_the_recording(tmp_path, name):
    video = tmp_path / "out.mp4"
    with running(tmp_path, "demo", "--headless", "--frames", 10**6, "--record", video) as program:
        until(video.exists)
        program.process.send_signal(getattr(signal, name))
        assert program.finish() == 0
        written = int(re.search(r"recorded .*: (\d+) frames", program.out)[1])
    with av.open(str(video)) as container:
        assert sum(1 for _ in container.decode(video=0)) == written > 0


@pytest.mark.parametrize(
    ("args", "unwanted"),
    [
        (["--help"], {"cv2", "numba", "av", "aiohttp"}),
        (["live", "--help"], {"cv2", "numba", "av", "aiohttp"}),
        (["demo", "--headless", "--frames", "1"], {"av", "aiohttp", "PySide6"}),
    ],
)
def test_only_what_is_needed_is_imported(args, unwanted):
    code = f"import sys; from peaking.cli.main import run; run({args}); print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "peaking.cli.live" in modules
    assert not unwanted & modules
