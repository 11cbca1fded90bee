import contextlib
import os
import sys

import numpy as np
import pytest

from peaking.errors import PeakingError
from peaking.saving.files import check_target, fresh_name, whole_or_nothing
from peaking.saving.images import ENDINGS, save_snapshot, write_image
from peaking.sources.files.stills import read_image
from tests.sources.media import number_of, numbered

TOLD_ON_WRITING = pytest.mark.skipif(sys.platform == "win32", reason="Windows tells only then")


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_an_input_is_refused_under_any_name_even_with_force(tmp_path, link):
    source = target = tmp_path / "in.png"
    source.write_text("mine")
    if link:
        with contextlib.suppress(OSError):
            link(source, target := tmp_path / "other.png")
        if not target.exists():
            pytest.skip("this system makes no such link")
    with pytest.raises(PeakingError, match="is an input"):
        check_target(target, force=True, inputs=[source])


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("old", "--force"),
        ("sub", "is a folder"),
        ("no/a", "no folder"),
        pytest.param("a" * 300, "cannot write", marks=TOLD_ON_WRITING),
    ],
    ids=range(4),
)
def test_targets_that_are_refused(tmp_path, name, complaint):
    (tmp_path / "old").touch()
    (tmp_path / "sub").mkdir()
    with pytest.raises(PeakingError, match=complaint):
        check_target(tmp_path / name, force=False)


def test_a_folder_that_cannot_be_written(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *args: False)  # root may write anywhere
    with pytest.raises(PeakingError, match="cannot write in"):
        check_target(tmp_path / "a", force=False)


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (path := tmp_path / "a").write_text("old")
    with pytest.raises(PeakingError, match="No space"), whole_or_nothing(path, force=True) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_a_file_that_appears_meanwhile_is_kept(tmp_path):
    path = tmp_path / "a"
    with pytest.raises(PeakingError, match="exists"), whole_or_nothing(path, force=False) as draft:
        draft.write_text("new")
        path.write_text("theirs")
    assert path.read_text() == "theirs"


def test_fresh_names(tmp_path):
    for expected in ("a.mp4", "a-2.mp4", "a-3.mp4"):
        assert fresh_name(tmp_path, "a", ".mp4") == tmp_path / expected
        (tmp_path / expected).touch()


@pytest.mark.parametrize("ending", [*ENDINGS, ".JPG"])
def test_pictures_are_written_and_replaced_only_with_force(tmp_path, ending):
    path = tmp_path / f"größe{ending}"
    write_image(path, numbered(1))
    with pytest.raises(PeakingError, match="exists"):
        write_image(path, numbered(2))
    assert number_of(read_image(path)) == 1
    write_image(path, numbered(3), force=True)
    assert number_of(read_image(path)) == 3


def test_a_picture_too_wide_for_its_format(tmp_path, capfd):
    with pytest.raises(PeakingError, match="too large"):
        write_image(tmp_path / "a.webp", np.zeros((1, 20_000, 3), np.uint8))
    assert capfd.readouterr().err == ""


def test_snapshots_never_overwrite(tmp_path):
    pairs = [save_snapshot(numbered(n), numbered(n + 100), tmp_path) for n in range(3)]
    numbers = [[number_of(read_image(path)) for path in pair] for pair in pairs]
    assert numbers == [[0, 100], [1, 101], [2, 102]]
