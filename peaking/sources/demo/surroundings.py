"""The city at dusk, the string of bulbs and the table top."""

from collections.abc import Iterable

import cv2
import numpy as np

from peaking.sources.demo.layers import (
    BACKDROP_HEIGHT,
    TABLE_EDGE,
    TABLE_TOP,
    Backdrop,
    Cutout,
    Lamps,
    Layer,
)
from peaking.sources.demo.lens import HEIGHT, WIDTH
from peaking.sources.demo.paint import (
    coated,
    colour,
    cut_out,
    grid,
    inside,
    mottle,
    scaled,
    strokes,
    tinted,
)

_VANISHING_POINT = (660, 150)
_SKY = {0: "#0c1832", 150: "#1a3358", 270: "#3a5578", 345: "#85767c", 420: "#d09a62"}
_CITY_LIGHTS = (("#ffb860", 26, 14), ("#ffe0b0", 14, 12), ("#70d0f0", 18, 7), ("#ffa040", 44, 5))


def city(depth: float) -> list[Layer]:
    random = np.random.default_rng(3)
    stops = np.array([colour(code) for code in _SKY.values()])
    sky = np.stack([np.interp(range(BACKDROP_HEIGHT), list(_SKY), part) for part in stops.T], 1)
    picture = np.repeat(sky.astype(np.float32)[:, None], WIDTH, axis=1)
    picture = scaled(picture, 1 + 0.07 * mottle(20, WIDTH, BACKDROP_HEIGHT, 240, 26))
    _build_street(picture, random, (270, 370), colour("#34425e"), window=2)
    _build_street(picture, random, (205, 410), colour("#141e32"), window=3)
    layers: list[Layer] = [Backdrop(picture, depth)]
    for code, brightness, count in _CITY_LIGHTS:
        columns = (np.arange(count) + random.random(count)) * WIDTH / count
        places = [(int(x), int(random.triangular(280, 400, TABLE_EDGE - 8))) for x in columns]
        layers.append(Lamps(places, 2.6, colour(code) * brightness, depth))
    return layers


def _build_street(
    picture: np.ndarray,
    random: np.random.Generator,
    roofs: tuple[int, int],
    wall: np.ndarray,
    window: int,
) -> None:
    """A row of towers with roofs between the two rows, and windows `window` pixels wide."""
    lights = np.array([colour(code) for code in ("#ffc878", "#ffe2b0", "#a8d4f0")])
    left = 0
    while left < WIDTH:
        width = int(random.integers(12, 25)) * window
        roof = int(random.triangular(roofs[0], roofs[1] - 30, roofs[1]))
        tower = picture[roof:, left : left + width]
        tower[:] = wall * random.uniform(0.7, 1.3)
        tower[:, -3 * window :] *= 0.6
        picture[roof - 2 * window : roof, left + 3 * window : left + width // 2] = wall
        if random.random() < 0.3:
            picture[roof - 11 * window : roof, left + 4 * window : left + 4 * window + 2] = wall
        panes = tower[2 * window :: 3 * window, window : -4 * window : 2 * window].shape[:2]
        glow = (random.random(panes) < 0.3) * random.uniform(0.02, 0.2 * window, panes)
        for row, column in np.argwhere(glow):
            y, x = window * (2 + 3 * row), window * (1 + 2 * column)
            tower[y : y + window + 1, x : x + window] += (
                lights[(row + left) % 3] * glow[row, column]
            )
        left += width + int(random.integers(0, 5 * window))


def string_of_bulbs(depth: float) -> list[Layer]:
    def sag(x: np.ndarray) -> np.ndarray:
        span = np.where(x < 760, (x - 330) / 430, (x - 1130) / 370)
        return 14 + np.where(x < 760, 78, 96) * (1 - span**2)

    cover = np.zeros((136, WIDTH), np.uint8)
    columns = np.arange(0, WIDTH + 1, 10)
    strokes(cover, np.stack([columns, sag(columns)], 1), 255, 2)
    sockets = [(x, int(sag(np.array(x)))) for x in range(44, WIDTH, 97)]
    for x, y in sockets:
        cover[y : y + 15, x - 3 : x + 4] = 255
    opacity = cover.astype(np.float32) / 255
    wire = Cutout(cut_out(tinted(opacity, colour("#000000")), opacity), 0, 0, depth)
    bulbs = [(x, y + 22) for x, y in sockets]
    return [
        wire,
        Lamps(bulbs[::2], 8, colour("#ffbc68") * 11, depth),
        Lamps(bulbs[1::2], 8, colour("#ffd08c") * 8, depth),
    ]


def table_top(
    shadows: Iterable[tuple[int, int, int]], glows: Iterable[tuple[int, int, int]]
) -> np.ndarray:
    """Planks and a woven runner, from TABLE_TOP down. Shadows and glows are (x, y, radius)."""
    height = HEIGHT - TABLE_TOP
    x, y = grid(WIDTH, height)
    # Places on the table, in units of a pixel at the near edge.
    distance = (HEIGHT - _VANISHING_POINT[1]) / (y + TABLE_TOP - _VANISHING_POINT[1])
    across, away = (x - _VANISHING_POINT[0]) * distance, (distance - 1) * 900
    along_grain, across_grain = 0.42 * across + 0.91 * away, 0.91 * across - 0.42 * away

    def texture(sheet: np.ndarray, columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return cv2.remap(sheet, columns, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)

    plank = np.floor(across_grain / 230)
    grain = 0.17 * mottle(21, 600, 300, 1.6, 16) + 0.15 * mottle(22, 600, 300, 9, 70)
    wave = texture(mottle(23, 64, 64, 8, 8), across_grain / 22, along_grain / 34 + 9 * plank)
    wood = 1 + texture(grain, across_grain / 2 + 3.5 * wave, along_grain / 5 + 83 * plank)
    from_joint = (115 - abs(across_grain - 230 * plank - 115)) / distance
    wood *= (1 + 0.16 * np.sin(plank * 2.4)) * (1 - 0.88 * inside(2 - from_joint))
    picture = tinted(np.maximum(wood, 0.03), colour("#846a50"))

    from_middle = abs(across_grain + 130)
    threads = mottle(24, 400, 400, 1, 7) + mottle(25, 400, 400, 7, 1)
    weave = 1 + 0.17 * texture(threads, across_grain / 2.6, along_grain / 3.4)
    stripes = inside((13 - abs(from_middle - 262)) / distance) + inside(
        (3 - abs(abs(from_middle - 262) - 27)) / distance
    )
    cloth = coated(tinted(weave, colour("#b8b0a0")), tinted(weave, colour("#34547e")), stripes)
    hem = (325 + wave - from_middle) / distance
    picture = scaled(picture, 1 - 0.6 * np.clip(1 + hem / 6, 0, 1))
    picture = coated(picture, cloth, inside(hem))
    return picture * _table_light(shadows, glows)


def _table_light(
    shadows: Iterable[tuple[int, int, int]], glows: Iterable[tuple[int, int, int]]
) -> np.ndarray:
    # Light has no fine detail, so it is worked out on a coarse grid.
    x, y = grid(WIDTH // 4, (HEIGHT - TABLE_TOP) // 4)
    x, y = 4 * x + 1.5, 4 * y + 1.5 + TABLE_TOP

    def pool(column: float, row: float, across: float, down: float, power: int = 1) -> np.ndarray:
        reach = ((x - column) / across) ** 2 + ((y - row) / down) ** 2
        return np.exp(-np.minimum(reach**power, 30))

    light = tinted(0.1 + 0.85 * pool(560, 630, 600, 190), colour("#fff0d8")) + colour("#28344c")
    for column, row, radius in glows:
        light += tinted(pool(column, row, radius, radius / 3), colour("#ffc070"))
    shade = np.ones(light.shape[:2], np.float32)
    for column, row, radius in shadows:
        shade *= 1 - 0.92 * pool(column, row - 0.17 * radius, 1.05 * radius, 0.27 * radius, 2)
        shade *= 1 - 0.7 * pool(
            column + 0.9 * radius, row - 0.33 * radius, 1.5 * radius, 0.33 * radius, 2
        )
    return cv2.resize(scaled(light, shade), (WIDTH, HEIGHT - TABLE_TOP))
