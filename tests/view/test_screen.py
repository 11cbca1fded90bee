import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peaking.focus.analyser import Analyser
from peaking.geometry import Box
from peaking.live.keys import help_rows
from peaking.settings import Settings
from peaking.view import help as help_module
from peaking.view.meter import HISTORY, Meter, draw_meter
from peaking.view.scene import Scene
from peaking.view.screen import Overlay, Screen, size_with_bar
from peaking.view.status import Status, clock_time, status_bar
from peaking.view.text import ACCENT, WARNING, draw_label, shortened, text_sprite, ui_scale
from tests.live.rig import tiles

ROWS = help_rows(lens=True, playback=True)
PLAIN = Settings(highlights=False)


def shown(screen, frame, size, settings=PLAIN, status=None, **overlay):
    scene = Scene(frame, settings, Analyser())
    return screen.draw(
        scene, Overlay(settings, status or Status(), Meter(), **overlay), size
    ).copy()


@pytest.mark.parametrize("size", [(640, 360), (640, 480), (1280, 720)])
def test_the_starting_size_shows_the_frame_pixel_for_pixel_above_the_status_line(size):
    frame = tiles(size=size)
    assert (shown(Screen(), frame, size_with_bar(size))[: size[1]] == frame).all()


def test_clicks_are_mapped_past_the_bars_and_through_the_magnifier():
    screen = Screen()
    shown(screen, tiles(size=(360, 360)), (640, 384))
    assert screen.locate(320, 90) == pytest.approx((0.5, 0.25), abs=0.01)
    assert screen.area(Box(0, 0, 230, 900)) == pytest.approx((0, 0, 0.25, 1), abs=0.01)
    shown(screen, tiles(), (640, 384), Settings(magnifier="full", zoom=4))
    assert screen.locate(0, 359) == pytest.approx((0.375, 0.625), abs=0.01)


def test_no_signal_dims_the_stale_picture_and_says_so():
    canvas = shown(Screen(), tiles(), (640, 384), status=Status(trouble="no signal"))
    assert canvas[:100].max() < 64
    assert (canvas[150:210] == WARNING).all(axis=2).any()


def test_overlays_leave_nothing_behind():
    screen, frame = Screen(), tiles(size=(200, 360))
    before = shown(screen, frame, (640, 384))
    busy = shown(
        screen, frame, (640, 384), status=Status(notice="x" * 300), help_rows=ROWS, help_page=0
    )
    assert (busy != before).any()
    assert (shown(screen, frame, (640, 384)) == before).all()


@pytest.mark.parametrize("room", [(320, 200), (480, 296), (640, 360), (1280, 720), (3840, 2100)])
def test_help_fits_and_leaves_no_key_out(room, monkeypatch):
    written = []
    sheet = help_module._sheet
    monkeypatch.setattr(
        help_module, "_sheet",
        lambda columns, *rest, **more: written.extend(columns) or sheet(columns, *rest, **more),
    )  # fmt: skip
    pages = help_module.help_pages.__wrapped__(ROWS, room, ui_scale(*room))
    assert all(page.width <= room[0] and page.height <= room[1] for page in pages)
    assert tuple(line for column in written for line in column if not isinstance(line, str)) == ROWS


def test_a_narrow_status_line_keeps_the_warning():
    bar = status_bar(Status(budget_note="over budget", lens="focus 50%"), Settings(), 200, 0.75)
    assert (np.abs(bar.astype(int) - WARNING).max(axis=2) < 30).any()


@pytest.mark.parametrize("level", [0, 128, 255])
def test_a_label_has_contrast_over_any_picture(level):
    canvas = np.full((60, 200, 3), level, np.uint8)
    x, y, width, height = draw_label(canvas, "Legible é")
    inside = canvas[y + 4 : y + height - 4, x + 4 : x + width - 4]
    assert np.median(inside) < 60 and inside.max() > 230
    assert (canvas[:, x + width :] == level).all()


def test_long_text_keeps_both_ends():
    short = shortened("Saved " + "folder/" * 30 + "name.png", 16, 300)
    assert short.startswith("Saved") and short.endswith("name.png")
    assert text_sprite(short, 16).width <= 301


def test_the_graph_shows_a_peak_that_was_passed():
    meter = Meter()
    for place in range(2 * HISTORY):
        meter.add(80 - abs(place - 1.5 * HISTORY) / 5)
    canvas = np.zeros((720, 1280, 3), np.uint8)
    draw_meter(canvas, meter, "region", 1)
    rows, columns = np.nonzero(np.abs(canvas[636:].astype(int) - ACCENT).max(axis=2) < 90)
    assert (meter.best, meter.at_best, len(meter.history)) == (80, False, HISTORY)
    assert columns[rows == rows.min()].mean() == pytest.approx(139, abs=6)


def test_clock_time():
    assert [clock_time(t) for t in (-1, 65.9, 3725)] == ["0:00", "1:05", "1:02:05"]


@given(
    size=st.tuples(st.integers(1, 700), st.integers(1, 500)), help_page=st.sampled_from([None, 9])
)
def test_any_window_size_can_be_drawn(size, help_page):
    settings = Settings(meter=True, histogram=True, false_color=True, magnifier="inset")
    status = Status(notice="notice", trouble="no signal")
    canvas = shown(Screen(), tiles(), size, settings, status, help_rows=ROWS, help_page=help_page)
    assert canvas.shape == (size[1], size[0], 3)
