"""The player, on a clock that moves only when told to."""

import pytest

from peaking.errors import PeakingError
from peaking.sources.files import player as player_module
from peaking.sources.files.folder import FolderClip
from peaking.sources.files.player import Player
from peaking.sources.files.video import VideoClip
from peaking.sources.request import SourceRequest
from tests.sources.media import (
    Clock,
    eventually,
    next_frame,
    number_of,
    numbered,
    save,
    write_video,
)


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture(params=["video", "folder"])
def player(request, tmp_path, clock):
    """Thirty numbered frames at ten a second."""
    if request.param == "video":
        clip = VideoClip(write_video(tmp_path / "a.mp4", 30))
    else:
        for number in range(30):
            save(tmp_path / f"{number}.png", numbered(number))
        clip = FolderClip(tmp_path, SourceRequest(fps=10))
    with Player(clip, clock=clock) as player:
        yield player


def shown(player):
    frame = next_frame(player)
    assert frame.index == number_of(frame.image)
    return frame.index


def reach(player, index):
    next_frame(player, lambda frame: number_of(frame.image) == index)


def test_the_clock_starts_at_the_first_read_and_frames_wait_for_it(player, clock):
    clock.now += 60
    assert shown(player) == 0
    clock.now += 0.09
    assert player.read(0.05) is None
    clock.now += 0.01
    assert shown(player) == 1 and player.dropped == 0


def test_a_slow_reader_gets_the_present_frame(player, clock):
    shown(player)
    clock.now += 2.05
    player.read(0)  # wakes the thread, which cannot hear this clock
    reach(player, 20)
    assert player.read(0.05) is None and player.dropped >= 12


def test_pause_stops_the_clock(player, clock):
    shown(player)
    player.transport.paused = True
    clock.now += 60
    assert player.read(0.05) is None and not player.ended
    player.transport.paused = False
    clock.now += 0.1
    assert shown(player) == 1


def test_steps_go_both_ways_and_stop_at_the_ends(player):
    shown(player)
    for step, expected in [(1, 1), (9, 10), (-1, 9), (-1, 8), (-1, 7), (1, 8), (-20, 0), (99, 29)]:
        player.transport.step(step)
        assert shown(player) == expected
    assert player.transport.paused and not player.ended and player.dropped == 0
    player.transport.step(1)
    assert player.read(0.05) is None
    player.transport.step(-1)
    assert shown(player) == 28


def test_quick_steps_add_up(player):
    player.transport.seek(2)
    assert shown(player) == 20
    for step in (-1, -1, -1, 1):
        player.transport.step(step)
    assert shown(player) == 18


def test_seeking_is_relative_and_playing_goes_on(player, clock):
    assert player.transport.duration == pytest.approx(3)
    shown(player)
    for seconds, expected in [(1.5, 15), (-0.4, 11), (-60, 0), (60, 29), (-1, 19)]:
        player.transport.seek(seconds)
        assert shown(player) == expected
    clock.now += 0.1
    assert shown(player) == 20


def test_the_end_can_be_left_by_seeking_or_looping(player, clock):
    shown(player)
    for leave in (lambda: player.transport.seek(-60), lambda: setattr(player, "looping", True)):
        clock.now += 60
        reach(player, 29)
        eventually(lambda: player.ended)
        leave()
        assert not player.ended and shown(player) == 0


def test_a_loop_keeps_the_pace(player, clock):
    player.transport.looping = True
    player.transport.seek(2.9)
    assert shown(player) == 29
    assert player.read(0.05) is None and not player.ended
    clock.now += 0.1
    assert shown(player) == 0


def test_a_decoder_that_is_far_behind_jumps_to_a_key_frame(tmp_path, clock, monkeypatch):
    monkeypatch.setattr(player_module, "_LONGEST_BLANK_S", 0)
    clip = VideoClip(write_video(tmp_path / "a.mp4", 200))
    loaded_frames, load = [], clip._load
    monkeypatch.setattr(clip, "_load", lambda *args: loaded_frames.append(1) or load(*args))
    with Player(clip, clock=clock) as player:
        shown(player)
        clock.now += 18.05
        reach(player, 180)
    assert len(loaded_frames) < 30 and player.dropped > 160


def test_the_threads_error_reaches_the_reader(tmp_path):
    path = save(tmp_path / "a.png", numbered(1))
    clip = FolderClip(tmp_path)
    path.unlink()
    with Player(clip, loop=True) as player, pytest.raises(PeakingError, match="none of"):
        next_frame(player)
