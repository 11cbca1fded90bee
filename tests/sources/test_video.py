import json
import struct
import wave
from contextlib import closing
from fractions import Fraction

import numpy as np
import pytest

from peaking.errors import PeakingError
from peaking.sources import hdr, limits
from peaking.sources.ffmpeg import av
from peaking.sources.files.video import VideoClip
from peaking.sources.opening import every_frame
from tests.sources.media import COLON, number_of, numbered, write_video


def frames_of(path):
    return list(every_frame(str(path)))


def test_uneven_times_are_kept_and_count_from_the_first_frame(tmp_path):
    times = [5.0, 5.02, 5.5, 5.51, 7.0]
    frames = frames_of(write_video(tmp_path / f"12{COLON}30 ü.mkv", 5, times=times))
    assert [frame.time for frame in frames] == pytest.approx([time - 5 for time in times])


@pytest.mark.parametrize("ending", [".mp4", ".mkv", ".ts", ".avi", ".h264", ".flv"])
def test_every_frame_in_order_and_from_any_place(tmp_path, caplog, ending):
    path = write_video(tmp_path / f"a{ending}", 40)
    frames = frames_of(path)
    assert [number_of(frame.image) for frame in frames] == list(range(40))
    assert not caplog.records
    if ending != ".h264":  # which has no clock
        assert [frame.time for frame in frames] == pytest.approx(np.arange(40) / 10)
    with closing(VideoClip(path)) as clip:
        for place, back in [(30, 0), (16, 1), (17, 12), (2, 5), (39, 0), (8, 0)]:
            frame = next(clip.pending_frames(frames[place].time, back)).load()
            assert number_of(frame.image) == frame.index == max(place - back, 0)


def test_tags_that_are_not_utf8_do_no_harm(tmp_path):
    path = write_video(tmp_path / "a.mp4", 3)
    path.write_bytes(path.read_bytes().replace(b"VideoHandler", b"Vid\xe9oHandler"))
    assert len(frames_of(path)) == 3


def test_joined_recordings_play_on(tmp_path):
    path = write_video(tmp_path / "a.ts", 20)
    path.write_bytes(path.read_bytes() * 2)
    assert [frame.time for frame in frames_of(path)] == pytest.approx(np.arange(40) / 10)


@pytest.mark.parametrize(
    ("a", "b", "c", "d"),
    [(x, 0, 0, y) for x in (1, -1) for y in (1, -1)]
    + [(0, x, y, 0) for x in (1, -1) for y in (1, -1)],
)
def test_the_whole_display_matrix_is_applied(tmp_path, a, b, c, d):
    image = np.zeros((48, 64, 3), np.uint8)
    image[8:16, 8:16] = 255  # its centre lies at (-20, -12) from the middle
    path = write_video(tmp_path / "a.mp4", [image] * 2)
    data = bytearray(path.read_bytes())
    struct.pack_into(">5i", data, data.index(b"tkhd") + 44, *(v << 16 for v in (a, b, 0, c, d)))
    path.write_bytes(data)
    shown = frames_of(path)[1].image[..., 0]
    y, x = np.argwhere(shown > 127).mean(axis=0) - (np.array(shown.shape) - 1) / 2
    assert (x, y) == (-20 * a - 12 * c, -20 * b - 12 * d)


@pytest.mark.parametrize(
    ("aspect", "shape"), [(Fraction(2), (48, 128)), (Fraction(3, 4), (64, 64))]
)
def test_pixels_are_made_square(tmp_path, aspect, shape):
    def prepare(stream):
        stream.codec_context.sample_aspect_ratio = aspect

    assert (
        frames_of(write_video(tmp_path / "a.mp4", 2, prepare=prepare))[0].image.shape[:2] == shape
    )


def test_combs_are_removed_and_no_frame_is_lost(tmp_path):
    images = [np.zeros((64, 256, 3), np.uint8) for _ in range(6)]
    for number, image in enumerate(images):
        for field in (0, 1):
            left = 40 * number + 20 * field
            image[field::2, left : left + 16] = 255

    def combing(options):
        frames = frames_of(write_video(tmp_path / "a.mp4", images, options={"crf": "5", **options}))
        assert [frame.time for frame in frames] == pytest.approx(np.arange(6) / 10)
        return np.mean([abs(np.diff(frame.image.astype(int), axis=0)).mean() for frame in frames])

    assert combing({"flags": "+ildct+ilme"}) < combing({}) / 5


@pytest.mark.parametrize(("transfer", "white"), [(hdr.PQ, 0.58), (hdr.HLG, 0.75)])
def test_hdr_has_deep_blacks_and_unclipped_highlights(tmp_path, transfer, white):
    def prepare(stream):
        stream.codec_context.color_trc = transfer

    # The signal levels of paper white are those of ITU-R BT.2408.
    levels = np.uint8(np.round(255 * np.array([0, 0.1, white, white + 0.08, white + 0.16])))
    image = np.dstack([np.tile(levels.repeat(16), (16, 1))] * 3)
    path = write_video(tmp_path / "a.mp4", [image], layout="yuv420p10le", prepare=prepare)
    black, shadow, paper, bright, brighter = frames_of(path)[0].image[8, 8::16, 1]
    assert black <= 2 and shadow < 25
    assert 175 < paper < 205 and paper + 10 < bright < brighter - 10


def noisy(count):
    random = np.random.default_rng(0)
    return [numbered(n) // 2 + random.integers(0, 99, (48, 64, 3), np.uint8) for n in range(count)]


@pytest.mark.parametrize("ending", [".mp4", ".mkv", ".avi"])
def test_a_cut_video_gives_what_it_has_and_one_warning(tmp_path, caplog, capfd, ending):
    muxer = {"movflags": "faststart"} if ending == ".mp4" else None
    path = write_video(tmp_path / f"a{ending}", noisy(60), muxer=muxer, options={"crf": "5"})
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert 24 <= len(frames_of(path)) <= 31
    assert len(caplog.records) == 1 and "cut short" in caplog.text
    assert capfd.readouterr().err == ""


def test_a_video_plays_on_past_damage(tmp_path, caplog):
    path = write_video(tmp_path / "a.mp4", noisy(60), options={"crf": "5", "g": "8"})
    data = bytearray(path.read_bytes())
    data[len(data) // 2 : len(data) // 2 + 8000] = bytes(8000)
    path.write_bytes(data)
    frames = frames_of(path)
    assert len(frames) > 45 and frames[-1].time == pytest.approx(5.9)
    assert "damaged" in caplog.text


def test_sound_that_outlasts_the_picture_is_no_damage(tmp_path, caplog):
    long = write_video(tmp_path / "long.mkv", 30, audio="flac", options={"bf": "0"})
    with av.open(str(long)) as source, av.open(str(tmp_path / "a.mkv"), "w") as target:
        copies = [target.add_stream_from_template(stream) for stream in source.streams]
        for packet in source.demux():
            if packet.size and (packet.stream.type == "audio" or packet.pts < 1000):
                packet.stream = copies[packet.stream.index]
                target.mux(packet)
    assert len(frames_of(tmp_path / "a.mkv")) == 10 and not caplog.records


def test_a_sound_file_is_no_video(tmp_path):
    with wave.open(str(tmp_path / "a.wav"), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(bytes(8000))
    with pytest.raises(PeakingError, match="holds no video"):
        frames_of(tmp_path / "a.wav")


@pytest.mark.parametrize("channel", ["auto", "luma", "blue"])
def test_a_video_under_blue_light_is_judged_by_its_blue(tmp_path, channel):
    blue = numbered(85) * np.uint8([1, 0, 0])
    blue_frame, grey_frame = frames_of(write_video(tmp_path / "a.mp4", [blue, numbered(85)]))
    assert blue_frame.picture.plane(channel).channels == (1 if channel == "luma" else 3)
    assert grey_frame.picture.plane(channel).channels == (3 if channel == "blue" else 1)


def test_the_size_limit_holds_for_videos(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PIXELS", 1000)
    with pytest.raises(PeakingError, match="too large"):
        frames_of(write_video(tmp_path / "a.mp4", 2))


def test_real_videos(shared, caplog):
    for name, expected in json.loads((shared / "media" / "expected.json").read_text()).items():
        with closing(VideoClip(shared / "media" / name)) as clip:
            pending_frames = clip.pending_frames()
            height, width = next(pending_frames).load().image.shape[:2]
            times = [0, *(pending.time for pending in pending_frames)]
        assert len(times) == expected["frames"], name
        assert times[-1] == pytest.approx(expected["first_to_last_frame_s"], abs=0.002), name
        assert width / height == pytest.approx(expected["shown_aspect"], abs=0.002), name
    assert not caplog.records
