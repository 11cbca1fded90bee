import struct
import subprocess
import sys
import zlib

import cv2
import numpy as np
import pytest
from PIL import Image

from peaking.errors import PeakingError
from peaking.sources.files.stills import read_image
from peaking.sources.opening import every_frame
from tests.sources.media import COLON, checks, number_of, numbered, save

UPRIGHT = np.random.default_rng(1).integers(0, 256, (4, 6, 3), np.uint8)
STORED = {
    1: UPRIGHT,
    2: UPRIGHT[:, ::-1],
    3: UPRIGHT[::-1, ::-1],
    4: UPRIGHT[::-1],
    5: UPRIGHT.swapaxes(0, 1),
    6: np.rot90(UPRIGHT),
    7: UPRIGHT[::-1, ::-1].swapaxes(0, 1),
    8: np.rot90(UPRIGHT, -1),
}


@pytest.mark.parametrize("ending", [".png", ".tif", ".webp"])
@pytest.mark.parametrize("orientation", STORED)
def test_exif_orientation(tmp_path, orientation, ending):
    exif = Image.Exif()
    exif[0x0112] = orientation
    path = tmp_path / f"a{ending}"
    Image.fromarray(STORED[orientation][..., ::-1]).save(path, exif=exif, lossless=True)
    assert np.array_equal(read_image(path), UPRIGHT)


@pytest.mark.parametrize("mode", ["1", "L", "P", "LA", "RGBA", "CMYK"])
def test_every_pixel_layout(tmp_path, mode):
    Image.fromarray(numbered(77)).convert(mode).save(tmp_path / "a.tif")
    assert np.array_equal(read_image(tmp_path / "a.tif"), numbered(77))


@pytest.mark.parametrize("ending", [".png", ".tif"])
@pytest.mark.parametrize(("white", "channels"), [(65535, 1), (65535, 3), (4095, 1), (1023, 1)])
def test_deep_pictures_are_scaled(tmp_path, ending, white, channels):
    ramp = np.linspace(0, white, 256).round().astype(np.uint16)[None, :, None].repeat(channels, 2)
    image = read_image(save(tmp_path / f"a{ending}", ramp))
    assert abs(image[0, :, 0] - np.arange(256)).max() <= 1


def test_what_transparency_hides_stays_hidden(tmp_path):
    clear = np.dstack([checks(), np.zeros((240, 320), np.uint8)])
    assert np.ptp(read_image(save(tmp_path / "a.png", clear))) == 0


@pytest.mark.parametrize("name", ["größe 写真.PNG", f"a{COLON}b%d.Tiff", "x.WEBP"])
def test_odd_names_and_one_pixel(tmp_path, name):
    (frame,) = every_frame(str(save(tmp_path / name, np.uint8([[[1, 2, 3]]]))))
    assert frame.name == name and frame.image.tolist() == [[[1, 2, 3]]]


def test_a_picture_is_known_without_its_ending(tmp_path):
    path = save(tmp_path / "a.png", numbered(5)).rename(tmp_path / "capture")
    assert [frame.name for frame in every_frame(str(path))] == ["capture"]


def test_an_animated_gif_is_a_video(tmp_path):
    first, *rest = (Image.fromarray(numbered(number)) for number in range(3))
    first.save(tmp_path / "a.gif", save_all=True, append_images=rest, duration=100)
    assert [number_of(frame.image) for frame in every_frame(str(tmp_path / "a.gif"))] == [0, 1, 2]


@pytest.mark.filterwarnings("ignore:Corrupt EXIF")
@pytest.mark.parametrize("ending", [".jpg", ".png", ".tif", ".webp"])
def test_a_cut_picture_gets_one_line_and_no_noise(tmp_path, capfd, ending):
    path = save(tmp_path / f"a{ending}", checks(2))
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(PeakingError, match=r"damaged|not a picture"):
        read_image(path)
    assert capfd.readouterr().err == ""


@pytest.mark.skipif(sys.platform == "win32", reason="libtiff cannot be reached there")
def test_a_damaged_tiff_makes_no_noise(tmp_path, capfd):
    Image.fromarray(checks(2)).save(path := tmp_path / "a.tif", compression="tiff_deflate")
    data = path.read_bytes()
    path.write_bytes(data[:8] + b"\xff" * 100 + data[108:])
    with pytest.raises(PeakingError, match="damaged"):
        read_image(path)
    assert capfd.readouterr().err == ""


def test_a_folder_goes_in_natural_order_and_notes_the_rest(tmp_path, caplog):
    for number, name in enumerate(["a2.png", "A10.JPG", "a10b.png", "b1.tif"]):
        save(tmp_path / name, numbered(number, (64 + 8 * number, 48)))
    (tmp_path / "notes.txt").write_text("notes")
    (tmp_path / "a3.png").write_text("no picture")
    (tmp_path / "sub.png").mkdir()
    assert [number_of(frame.image) for frame in every_frame(str(tmp_path))] == [0, 1, 2, 3]
    assert "notes.txt" in caplog.text and "a3.png" in caplog.text


def test_a_folder_without_pictures_gets_only_the_error(tmp_path, caplog):
    (tmp_path / "notes.txt").write_text("notes")
    (tmp_path / "fake.png").write_text("notes")
    with pytest.raises(PeakingError, match="no pictures"):
        list(every_frame(str(tmp_path)))
    assert not caplog.records


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_a_huge_picture_is_refused_from_its_header(tmp_path):
    data = bytearray(cv2.imencode(".png", numbered(0))[1].tobytes())
    data[16:24] = struct.pack(">II", 40_000, 40_000)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    (tmp_path / "huge.png").write_bytes(data)
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31));"
        "from peaking.cli.main import main; main()"
    )
    command = [
        sys.executable,
        "-c",
        script,
        "render",
        tmp_path / "huge.png",
        "-o",
        tmp_path / "o.png",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1
    assert "40000x40000" in done.stderr and "150 megapixels" in done.stderr


def test_real_stills(shared):
    upright = read_image(shared / "media" / "Landscape_1.jpg")
    for number in (3, 6, 7):
        assert cv2.absdiff(read_image(shared / f"media/Landscape_{number}.jpg"), upright).mean() < 5
    for path in (shared / "media").glob("*.png"):
        assert read_image(path).shape in ((32, 32, 3), (1, 1, 3))
