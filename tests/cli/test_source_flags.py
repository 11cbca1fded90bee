import click
import pytest

from peaking.cli.source_flags import orientation_from, request_from, source_flags
from peaking.sources.request import Orientation, SourceRequest


@click.command()
@source_flags
def command(**flags):
    return request_from(flags), orientation_from(flags)


def parse(line):
    return command.main(line.split(), standalone_mode=False)


def test_no_flags_give_the_defaults():
    assert parse("") == (SourceRequest(), Orientation())


def test_every_flag():
    request = parse("--size 640X480 --fps 7.5 --backend V4L2 --mirror --rotate 270 --loop")
    assert request == (SourceRequest((640, 480), 7.5, backend="v4l2", loop=True), (270, True))


@pytest.mark.parametrize(
    "line", ["--size 640", "--size 0x480", "--fps 0", "--fps nan", "--rotate 45", "--backend x"]
)
def test_a_bad_value_names_its_flag(line):
    with pytest.raises(click.UsageError) as error:
        parse(line)
    assert line.split()[0] in error.value.format_message()
