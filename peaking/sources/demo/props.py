"""The things on the table. Each is float32 BGRA, standing on the middle of its lowest row."""

import cv2
import numpy as np

from peaking.sources.demo.paint import (
    coated,
    colour,
    cut_out,
    grid,
    inside,
    lettering,
    lit,
    mottle,
    scaled,
    strokes,
    tinted,
)


class _Turned:
    """A shape from a lathe, seen from a little above, with its axis in the middle column."""

    def __init__(
        self, width: int, height: int, outline: dict[float, float], tilt: float, top: int = 0
    ) -> None:
        """`outline` gives radius by row; `tilt` is a circle's height over its width."""
        x, self.y = grid(width, height)
        self.x = x - (width - 1) / 2
        rows, radii = list(outline), list(outline.values())
        radius = cv2.GaussianBlur(
            np.interp(self.y, rows, radii).astype(np.float32), (1, 0), 0, sigmaY=4
        )
        slope = np.gradient(radius, axis=0)
        slant = np.sqrt(1 + slope**2)
        sine = np.clip(self.x / radius, -1, 1)
        bulge = tilt * radius * np.sqrt(1 - sine**2)
        self.right, self.down = sine / slant, -slope / slant * np.sqrt(1 - sine**2)
        self._around = np.arcsin(sine) * radius + (width - 1) / 2
        self.level = self.y - bulge  # constant along a ring round the shape
        self._lip = (radii[0], tilt * radii[0], top + tilt * radii[0] + 1)
        self._foot = height - 1 - tilt * radii[-1]
        self.opacity = (
            inside((radius - abs(self.x)) / slant)
            * inside(self._foot - self.level)
            * np.maximum(inside(self.y - self._lip[2]), self.opening(0))
        )

    def opening(self, inset: float, sunk: float = 0) -> np.ndarray:
        """Cover of the ellipse at the top, made smaller by `inset` and lowered by `sunk`."""
        across, down, row = self._lip[0] - inset, self._lip[1] - inset / 2, self._lip[2] + sunk
        u, v = self.x / across, (self.y - row) / down
        reach = np.sqrt(u * u + v * v)
        return inside((1 - reach) * (reach + 1e-3) / (np.hypot(u / across, v / down) + 1e-6))

    def wrapped(self, sheet: np.ndarray) -> np.ndarray:
        return cv2.remap(sheet, self._around, self.level, cv2.INTER_LINEAR)

    def band(self, first: float, last: float) -> np.ndarray:
        return inside(self.level - first) * inside(last - self.level)

    def lit(self, surface: np.ndarray, gloss: float) -> np.ndarray:
        shadow = np.clip(0.3 + (self._foot - self.level) / 16, 0, 1)
        return scaled(lit(surface, self.right, self.down, gloss), shadow)


def mug() -> np.ndarray:
    width, height = 300, 212
    body = _Turned(width, height, {0: 88, 150: 85, 180: 80, 212: 72}, 0.25)
    speckle = inside((mottle(1, width, height, 1.8, 1.8) - 1.75) * 2)
    glaze = tinted(1 + 0.08 * mottle(2, width, height, 9, 50), colour("#2f9aa0"))
    glaze = coated(glaze, colour("#e2cfa8"), body.band(152, 212))
    glaze = coated(glaze, colour("#1c3438"), 0.8 * speckle)
    words = [(150, 98, 46, "focus", "m"), (150, 122, 13, "ONE THING AT A TIME", "m")]
    glaze = coated(glaze, colour("#fffaf0"), body.wrapped(lettering(width, height, words)))
    picture = coated(body.lit(glaze, 0.22), colour("#e6dcc6"), body.opening(0))
    wall = np.clip(0.36 + body.x / 260 + 0 * body.y, 0.05, 1)
    picture = coated(picture, tinted(wall, colour("#e8d8ba")), body.opening(5))
    coffee = body.opening(5) * body.opening(8, sunk=17)
    picture = coated(picture, colour("#a8743c"), coffee)
    picture = coated(picture, colour("#301a0e"), coffee * body.opening(12, sunk=18))

    u, v = body.x + 90, (body.y - 104) * 0.88
    reach = np.hypot(u, v) + 1e-3
    across = np.clip((reach - 42) / 10, -1, 1)
    opacity = inside(10 - abs(reach - 42))
    handle = lit(tinted(opacity, colour("#2a8a90")), across * u / reach, across * v / reach, 0.3)
    return _over(cut_out(picture, body.opacity), cut_out(handle, opacity))


def bottle() -> np.ndarray:
    width, height = 116, 388
    outline = {0.0: 18.0, 20: 18, 22: 16, 92: 19, 116: 27, 136: 46, 160: 54, 388: 54}
    body = _Turned(width, height, outline, 0.15)
    glow = 0.25 + 1.6 * np.exp(-(((body.right - 0.55) / 0.25) ** 2))
    glass = body.lit(tinted(glow, colour("#2c5a26")), 0.75) + tinted(glow, colour("#12260c"))
    foil = tinted(1 + 0.12 * mottle(3, width, height, 6, 1.5), colour("#d0a548"))
    picture = coated(glass, body.lit(foil, 0.5), body.band(-9, 66) * (1 - 0.7 * body.band(20, 22)))
    words = [
        (58, 228, 11, "COLD PRESSED", "m"),
        (58, 262, 31, "Olive", "m"),
        (58, 284, 17, "No. 37", "m"),
        (58, 312, 10, "first harvest", "m"),
        (58, 324, 10, "750 ml", "m"),
    ]
    ink = (
        body.wrapped(lettering(width, height, words)) + body.band(205, 208) + body.band(332, 333.5)
    )
    paper = tinted(1 + 0.03 * mottle(4, width, height, 1.5, 1.5), colour("#f4e8c8"))
    label = body.lit(coated(paper, colour("#1c2a1a"), ink), 0)
    return cut_out(coated(picture, label, body.band(198, 340)), body.opacity)


def menu() -> np.ndarray:
    """A slate in a wooden frame."""
    width, height, frame = 252, 300, 15
    x, y = grid(width, height)
    words = [
        (126.0, 68.0, 38.0, "Night Cafe", "m"),
        (126, 266, 12, "open until the lamps go out", "m"),
    ]
    dishes = {
        "Espresso": "2.40",
        "Flat white": "3.20",
        "Mint tea": "2.80",
        "Lemon tart": "4.50",
        "Bread & olives": "3.90",
    }
    for place, (dish, price) in enumerate(dishes.items()):
        words += [(34, 122 + 27 * place, 18, dish, "l"), (218, 122 + 27 * place, 18, price, "r")]
    chalk = lettering(width, height, words) * np.clip(
        0.9 + 0.1 * mottle(5, width, height, 1, 1), 0, 1
    )
    dust = 1 + 0.13 * mottle(6, width, height, 60, 25) + 0.08 * mottle(7, width, height, 1.5, 1.5)
    slate = coated(tinted(dust, colour("#2b3236")), colour("#f6f2e6"), chalk)
    slate = coated(slate, colour("#f0c860"), inside(1 - abs(y - 87.5)) * inside(70 - abs(x - 126)))
    from_side, from_end = np.minimum(x, width - 1 - x), np.minimum(y, height - 1 - y)
    from_edge = np.minimum(from_side, from_end)
    slate = scaled(slate, np.clip(0.3 + (np.minimum(x, y) - frame) / 14, 0.3, 1))
    grain = np.where(
        from_side < from_end,
        mottle(8, width, height, 1.5, 45),
        0.6 + mottle(9, width, height, 45, 1.5),
    )
    bevel = np.clip(0.5 + np.minimum(from_edge, frame - from_edge) / 6, 0, 1)
    wood = tinted((1 + 0.17 * grain) * bevel, colour("#bd9058"))
    picture = scaled(coated(slate, wood, inside(frame - from_edge)), 1.08 - x / 700 - y / 1500)
    # It leans back and is turned a little.
    corners = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
    seen = np.array([(14, 2), (width - 5, 8), (width - 1, height - 6), (1, height - 1)], np.float32)
    flat = cut_out(picture, np.ones((height, width), np.float32))
    warp = cv2.getPerspectiveTransform(corners, seen)
    return cv2.warpPerspective(flat, warp, (width, height))


def lemon(seed: int, length: int, lean: float) -> np.ndarray:
    """`lean` is the angle of its long axis, in radians."""
    width, height = int(length * 1.25), int(length * 0.79)
    x, y = grid(width, height)
    x, y = x - width / 2, y - height / 2
    cosine, sine = float(np.cos(lean)), float(np.sin(lean))
    u, v = (x * cosine + y * sine) / (0.5 * length), (y * cosine - x * sine) / (0.375 * length)
    u = u / (
        1 + np.where(u > 0, 0.16, 0.07).astype(np.float32) * np.exp(-np.minimum(36 * v * v, 30))
    )
    opacity = inside((1 - np.hypot(u, v)) * 0.42 * length)
    pores = mottle(seed, width, height, 2.4, 2.4)
    right = u * cosine - v * sine + 0.09 * np.gradient(pores, axis=1)
    down = u * sine + v * cosine + 0.09 * np.gradient(pores, axis=0)
    peel = tinted(1 + 0.04 * pores + 0.04 * mottle(seed, width, height, 30, 30), colour("#f8d232"))
    bounce = tinted(np.clip(0.8 - 0.5 * abs(v), 0, 1), colour("#5e4408"))
    return cut_out(lit(peel, right * 0.94, down * 0.94, 0.16) + bounce, opacity)


def candle() -> np.ndarray:
    width, height, top = 76, 150, 42
    body = _Turned(width, height, {0: 35, 150: 35}, 0.2, top)
    glow = np.exp(-np.maximum(body.level - top, 0) / 34) * (1 - 0.2 * body.right**2) + 0.06
    ribs = body.wrapped(1 + 0.16 * np.cos(body.x * 0.75) + 0 * body.y)
    wax = body.lit(tinted(ribs, colour("#bfae8e")), 0.05) + tinted(glow * ribs, colour("#ffb450"))
    wax = coated(
        coated(wax, colour("#ffd890"), body.opening(0)), colour("#f4b458"), body.opening(4)
    )
    rise = np.clip((top + 3 - body.y) / 42, 0, 1)
    flame = inside(15 * np.sqrt(rise) * (1 - rise) - abs(body.x - 2 * rise**2) - 0.5)
    fire = tinted(1.2 + 1.6 * np.exp(-np.minimum(body.x**2 / 12, 30)) + 0 * rise, colour("#ffd488"))
    wick = inside(1 - abs(body.x)) * inside(6 - abs(body.y - top - 3))
    return _over(cut_out(0 * fire, wick), _over(cut_out(fire, flame), cut_out(wax, body.opacity)))


def fern() -> np.ndarray:
    width, height, pot_top = 340, 320, 222
    body = _Turned(width, height, {pot_top: 56, height: 42}, 0.15, pot_top)
    x, y = grid(width, height)
    lattice = np.minimum(abs((x + y) % 16 - 8), abs((x - y) % 16 - 8))
    pattern = body.wrapped(inside(1.1 - lattice)) * body.band(pot_top + 22, height - 24)
    china = coated(tinted(body.opacity, colour("#dcdcd4")), colour("#27477e"), pattern)
    pot = coated(body.lit(china, 0.15), colour("#1c140e"), body.opening(4))

    random = np.random.default_rng(10)
    shades, cover = np.zeros((2, height, width), np.uint8)
    along = np.linspace(0, 1, 25)
    fronds = random.permutation(np.linspace(-1, 1, 13))
    for place, lean in enumerate(fronds):
        heading = lean * (0.55 + 1.55 * along**1.6) + random.normal(0, 0.25) * along
        steps = np.stack([np.sin(heading), -np.cos(heading)], 1)
        stem = np.cumsum(steps, 0) * random.uniform(6.2, 8.4)
        stem += (width / 2 + 16 * lean, pot_top + 16)
        shade = 60 + 150 * place / len(fronds)
        strokes(shades, stem, int(shade), 1)
        strokes(cover, stem, 255, 1)
        for root, step, share in zip(stem[4:], steps[4:], along[4:], strict=True):
            for side in (-1, 1):
                out = (side * step[::-1] * (1, -1) + 0.4 * step) * (
                    3 + 60 * share * (1 - share) ** 0.9
                )
                leaf = root + np.array(
                    [0 * out, 0.3 * out + 2.3 * step, out, 0.4 * out - 2.3 * step]
                )
                strokes(shades, leaf, int(shade * random.uniform(0.65, 1.2)))
                strokes(cover, leaf, 255)
    opacity = cover.astype(np.float32) / 255
    leaves = cv2.merge([tinted(shades.astype(np.float32) / 255, colour("#7cb84c")), opacity])
    return _over(leaves, cut_out(pot, body.opacity))


def _over(front: np.ndarray, back: np.ndarray) -> np.ndarray:
    return front + back * cv2.merge([1 - front[..., 3]] * 4)
