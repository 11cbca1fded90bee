import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peaking.detectors.thinning import thin
from tests.detectors import classic_reference as reference

# Rows are parted by spaces.
CHANGED = {
    "a lone pixel": ("... .1. ...", "... ... ..."),
    "a gap of one": ("111.111", "1111111"),
    "a gap of three": ("111...111", "111111111"),
    "a gap in a diagonal": (
        "2..... .2.... ...... ...... ....2. .....2",
        "2..... .2.... ..2... ...2.. ....2. .....2",
    ),
    "a spur beside a diagonal": ("2... .21. ..2. ...2", "2... .2.. ..2. ...2"),
    "a pixel that sticks out": ("...2... 111.111", "....... 1111111"),
    "a pixel on three in a row": ("..3.. 11111", "..... 11111"),
}
KEPT = {
    "a gap of four": "111....111",
    "a gap to a line of another direction": ".....3 111..3 .....3",
    "the corner of a box": "1111 3... 3... 3...",
    "the tip of a V": "2...4 .2.4. ..1..",
    "a shallow line": "111...... ...111... ......111",
    "lines side by side": "1111 .... 1111",
    "a junction": "11111 ..3.. ..3.. ..3..",
}


def parse(text):
    return np.array([list(row) for row in text.replace(".", "0").split()]).astype(np.uint8)


def every_way_round(edges):
    for _ in range(4):
        edges = np.array([0, 3, 4, 1, 2], np.uint8)[np.rot90(edges)]
        yield np.ascontiguousarray(edges)
        yield np.ascontiguousarray(np.array([0, 1, 4, 3, 2], np.uint8)[edges[::-1]])


@pytest.mark.parametrize("case", [*CHANGED, *KEPT])
def test_each_rule_in_every_orientation(case):
    before, after = map(parse, CHANGED.get(case) or (KEPT[case], KEPT[case]))
    for edges, expected in zip(every_way_round(before), every_way_round(after), strict=True):
        assert np.array_equal(thin(edges), expected)


def test_a_gap_in_a_shallow_line_is_closed():
    assert np.array_equal(thin(parse("111..... .....111")), parse("11111... .....111"))


@given(st.integers(1, 50), st.integers(1, 50), st.sampled_from([0.1, 0.25, 0.4, 0.7]))
def test_it_matches_the_reference_and_leaves_its_input(height, width, share):
    random = np.random.default_rng(height * width)
    edges = random.integers(1, 5, (height, width), np.uint8) * (
        random.random((height, width)) < share
    )
    before = edges.copy()
    assert np.array_equal(thin(edges), reference.thin(edges))
    assert np.array_equal(edges, before)
