"""The scanner and SUSAN, written to be obvious and not fast."""

import math

import numpy as np

STEPS = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]
HORIZONTAL, FALLING, VERTICAL, RISING = range(4)
NOTHING = (0, False, 0)


def probe(padded, x, y, threshold, small):
    """(ridge, whether it is an edge, direction), from a picture with 3 pixels of padding."""
    w = padded[y : y + 7, x : x + 7].astype(int)
    across = abs(w[2:5, 4].sum() - w[2:5, 2].sum())
    down = abs(w[4, 2:5].sum() - w[2, 2:5].sum())
    if small:
        lines = w[:, 3], w[3], w.diagonal(), w[:, ::-1].diagonal()
        below, right, ahead, behind = pairs = [v[4:6].sum() - v[1:3].sum() for v in lines]
        strength = (45 * max(map(abs, pairs)) + 1) // 2  # mean differences are in 45ths
        gx, gy = right + ahead - behind, below + ahead + behind
        direction = VERTICAL if abs(gx) > abs(gy) else HORIZONTAL
        if 5 * min(abs(gx), abs(gy)) > 2 * max(abs(gx), abs(gy)):
            direction = RISING if gx * gy > 0 else FALLING
    else:
        strengths = {
            HORIZONTAL: max(5 * abs(w[4:, 2:5].sum() - w[:3, 2:5].sum()), 15 * down),
            VERTICAL: max(5 * abs(w[2:5, 4:].sum() - w[2:5, :3].sum()), 15 * across),
            FALLING: 3 * abs(w[3:, :4].sum() - w[:4, 3:].sum()),
            RISING: 3 * abs(w[3:, 3:].sum() - w[:4, :4].sum()),
        }
        direction = max(strengths, key=strengths.get)
        strength = strengths[direction]
    slope = max(across, down) + min(across, down) // 2
    return strength // 16 + slope, strength > 45 * threshold, direction


def scanner(grey, options, band_height):
    edges = np.zeros_like(grey)
    for top in range(0, len(grey), band_height):
        bottom = min(top + band_height, len(grey))
        edges[top:bottom] = _Band(grey, options, top, bottom).scan()[top:bottom]
    return edges


class _Band:
    def __init__(self, grey, options, top, bottom):
        self.grey, self.options, self.visited = grey, options, set()
        reach = options.min_length
        self.rows = range(max(top - reach, 2), min(bottom + reach, len(grey) - 2))
        self.padded = np.pad(grey, 3, "reflect")

    def state(self, place):
        x, y = place
        if y not in self.rows or not 0 <= x < self.grey.shape[1]:
            return NOTHING
        inside = 3 <= x < self.grey.shape[1] - 3 and 3 <= y < len(self.grey) - 3
        threshold = self.options.threshold if inside else 255
        return probe(self.padded, x, y, threshold, self.options.masks == "small")

    def edge(self, place):
        return state if (state := self.state(place))[1] else NOTHING

    def best(self, left, middle, right):
        """None if any is visited, or if the highest is no edge."""
        if self.visited & {left, middle, right}:
            return None
        side = max((left, right), key=self.state)
        place = side if self.state(side)[0] > self.state(middle)[0] else middle
        return place if self.state(place)[1] else None

    def is_seed(self, x, y):
        here = self.edge((x, y))
        along = here[1] and here[2] == HORIZONTAL
        crest = self.edge((x - 1, y)) < here >= self.edge((x + 1, y))
        near = {(x, y), (x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)}
        near |= {(x, y - 2), (x, y + 2)} if along else set()
        return (crest or (along and x % 4 == 0)) and not near & self.visited

    def climb(self, place):
        direction = self.state(place)[2]
        for _ in range(4):
            higher = self.best(_moved(place, direction + 6), place, _moved(place, direction + 2))
            if higher in (None, place):
                return higher
            place = higher
        return place

    def follow(self, place, heading):
        chain = []
        while place := self.best(*(_moved(place, heading + turn) for turn in (-1, 0, 1))):
            self.visited.add(place)
            chain.append(place)
            direction = self.state(place)[2]
            heading += next(t for t in (0, 1, -1, -2) if (heading + t) % 4 == direction)
        return chain

    def scan(self):
        edges = np.zeros_like(self.grey)
        for y in (y for y in self.rows if (y - 3) % self.options.spacing == 0):
            for x in range(self.grey.shape[1]):
                if self.is_seed(x, y) and (ridge := self.climb((x, y))):
                    self.visited.add(ridge)
                    direction = self.state(ridge)[2]
                    ahead = self.follow(ridge, direction)
                    chain = [*self.follow(ridge, direction + 4)[::-1], ridge, *ahead]
                    for place in _thinned(chain) if len(chain) >= self.options.min_length else ():
                        edges[place[::-1]] = self.state(place)[2] + 1
        return edges


def _moved(place, heading):
    return place[0] + STEPS[heading % 8][0], place[1] + STEPS[heading % 8][1]


def _thinned(chain):
    """Without the corners of stair steps, in stretches of about 32 pixels."""
    while chain:
        length = len(chain) if len(chain) < 48 else 32
        stretch, chain, kept = chain[:length], chain[length:], []
        for place, after in zip(stretch, [*stretch[1:], None], strict=True):
            if not (
                kept and after and abs(after[0] - kept[-1][0]) == abs(after[1] - kept[-1][1]) == 1
            ):
                kept.append(place)
        yield from kept


def susan_response(grey, options):
    """(response, direction from 1 to 4) before suppression."""
    small = options.masks == "small"
    radius, diameter, most = (1.5, 3, 8) if small else (3.4, 7, 36)
    weak = small if options.weak is None else options.weak
    padded = np.pad(grey, 3, "reflect").astype(float)
    height, width = grey.shape
    n, su, sv, uu, vv, uv = sums = np.zeros((6, height, width))
    for v in range(-3, 4):
        for u in (u for u in range(-3, 4) if math.hypot(u, v) <= radius):
            d = np.abs(padded[3 + v : 3 + v + height, 3 + u : 3 + u + width] - grey)
            c = d <= options.threshold
            if options.similarity == "smooth":
                c = np.exp(-((d / options.threshold) ** 6))
            sums += np.multiply.outer([1, u, v, u * u, v * v, u * v], c)
    response = np.maximum((most if weak else 3 * most / 4) - n, 0)
    between = (n > diameter) & (16 * (su**2 + sv**2) >= (3 if small else 13) * n**2)
    angle = np.where(between, np.arctan2(sv, su) + np.pi / 2, np.arctan2(2 * uv, uu - vv) / 2)
    eighths = angle / (np.pi / 4) % 4
    halfway = np.isclose(eighths % 1, 0.5)  # goes to the straight direction
    direction = np.where(halfway, 2 * np.round(eighths / 2), np.round(eighths)) % 4 + 1
    return response, np.where(response > 0, direction, 0).astype(np.uint8)


def susan_suppressed(response, directions):
    padded, edges = np.pad(response, 1), np.zeros_like(directions)
    for y, x in np.argwhere(response > 0):

        def wins(dx, dy, x=x + 1, y=y + 1):
            return padded[y - dy, x - dx] < padded[y, x] >= padded[y + dy, x + dx]

        edges[y, x] = (
            directions[y, x]
            * {
                HORIZONTAL: wins(0, 1),
                VERTICAL: wins(1, 0),
                RISING: wins(1, 1) and (wins(1, 0) or wins(0, 1)),
                FALLING: wins(1, -1) and (wins(1, 0) or wins(0, -1)),
            }[directions[y, x] - 1]
        )
    return edges
