"""The report's shape and arithmetic. No test here judges a speed."""

import json

import cv2
import numpy as np
import pytest

from peaking.bench import footprint, replay, timing, whole_path
from peaking.bench.pictures import fitted
from peaking.cli.main import run
from tests.conftest import ROOT

QUICK = ["--size", "480p", "--frames", "3", "-d", "scanner"]


@pytest.fixture(autouse=True)
def _no_display(monkeypatch):
    for module in (replay, whole_path):
        monkeypatch.setattr(module, "why_no_window", lambda: "there is no display")


def test_json_and_plot(capsys, tmp_path):
    plot = tmp_path / "plot.png"
    flags = ["--size", "1080p", "-d", "susan", "--json", "--plot", str(plot), "--budget", "0.001"]
    assert run(["bench", *QUICK, *flags]) == 0
    report = json.loads(capsys.readouterr().out)
    for section in ("detector_alone", "pipeline"):
        canny, *ours = (row for row in report[section] if row["size"] == "1080p")
        assert [row["detector"] for row in ours] == ["scanner", "susan"]
        for row in ours:
            assert row["ratio_to_canny"] == pytest.approx(canny["median_ms"] / row["median_ms"])
            assert row["p99_ms"] >= row["median_ms"]
            assert row["analysed"] == ("960x540" if section == "pipeline" else "1920x1080")
            assert 0.6 < row.get("edge_share", 1) / canny.get("edge_share", 1) < 1.5
    assert {(row["share_met"], row["can_be_met"]) for row in report["budget"]} == {(0, False)}
    assert len(report["worst_case"]) == 4
    assert [row["show_ms"] for row in report["replay"]] == [None, None]
    canny, *ours = report["viewer"]
    assert [row["ratio_to_canny"] * row["cpu_ms"] for row in ours] == pytest.approx(
        [canny["cpu_ms"]] * 2
    )
    assert cv2.imread(str(plot)).std() > 10


def test_tables_for_a_video(capsys):
    assert run(["bench", str(ROOT / "recordings/dim-noisy.mp4"), *QUICK]) == 0
    text = capsys.readouterr().out
    assert all(words in text for words in ("Detector alone", "Whole pipeline", "cv2.Canny", "99%"))


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--budget", "nan"], 2, "--budget"),
        (["--size", "9K"], 2, "--size"),
        (["--plot", "plot.txt"], 2, "--plot must end in"),
        (["missing.mp4"], 1, "missing.mp4"),
    ],
)
def test_mistakes_get_one_line(capsys, flags, status, words):
    assert run(["bench", *flags]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line


def test_warm_up_calls_are_not_timed(monkeypatch):
    now, calls = [0.0], []
    monkeypatch.setattr(timing.time, "perf_counter", lambda: now[0])
    monkeypatch.setattr(timing.time, "sleep", lambda _: calls.clear())

    def job():
        calls.append(None)
        now[0] += 1 if len(calls) <= 2 else 0.004

    assert timing.take_turns({"job": [job]}, 25)["job"] == pytest.approx((250, 4, 4))


def test_frames_are_cropped_or_tiled_and_never_resampled():
    image = np.arange(24, dtype=np.uint8).reshape(4, 6)
    assert fitted(image, (2, 2)).tolist() == [[8, 9], [14, 15]]
    np.testing.assert_array_equal(fitted(image, (12, 4)), np.hstack([image, image[:, ::-1]]))


def test_memory_is_read_early_and_late():
    row = footprint.long_run("scanner", 3)
    assert row["frames"] == 3
    assert (row["early_mb"] is None) == (row["last_mb"] is None)
