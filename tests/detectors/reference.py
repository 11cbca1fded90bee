"""The scanner and SUSAN, written to be obvious and not fast."""

import math

import numpy as np

STEPS = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]
HORIZONTAL, FALLING, VERTICAL, RISING = range(4)


def probe(grey, x, y, threshold, small):
    """(ridge, direction), or (0, 0) for no edge."""
    w = grey[y - 3 : y + 4, x - 3 : x + 4].astype(int)
    if small:
        lines = {HORIZONTAL: w[:, 3], VERTICAL: w[3], RISING: w.diagonal()}
        lines[FALLING] = w[:, ::-1].diagonal()
        sums = {way: abs(line[4:6].sum() - line[1:3].sum()) for way, line in lines.items()}
        strengths = {way: (45 * total + 1) // 2 for way, total in sums.items()}
        across, down = 3 * abs(w[3, 4] - w[3, 2]), 3 * abs(w[4, 3] - w[2, 3])
        diagonals = sorted((sums[RISING], sums[FALLING]))
        slanted = diagonals[1] == max(sums.values()) and diagonals[1] > 2 * diagonals[0]
    else:
        across = abs(w[2:5, 4].sum() - w[2:5, 2].sum())
        down = abs(w[4, 2:5].sum() - w[2, 2:5].sum())
        strengths = {  # mean differences, in 45ths
            HORIZONTAL: max(5 * abs(w[4:, 2:5].sum() - w[:3, 2:5].sum()), 15 * down),
            VERTICAL: max(5 * abs(w[2:5, 4:].sum() - w[2:5, :3].sum()), 15 * across),
            RISING: 3 * abs(w[3:, 3:].sum() - w[:4, :4].sum()),
            FALLING: 3 * abs(w[3:, :4].sum() - w[:4, 3:].sum()),
        }
        slanted = max(strengths.values()) > max(strengths[HORIZONTAL], strengths[VERTICAL])
    if max(strengths.values()) <= 45 * threshold:
        return 0, 0
    direction = max((FALLING, RISING) if slanted else (HORIZONTAL, VERTICAL), key=strengths.get)
    slope = max(across, down) + min(across, down) // 2
    return max(strengths.values()) // 8 + 2 * slope + 1, direction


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
        self.rows = range(max(top - reach, 3), min(bottom + reach, len(grey) - 3))

    def state(self, place):
        x, y = place
        if y not in self.rows or not 3 <= x < self.grey.shape[1] - 3:
            return 0, 0
        return probe(self.grey, x, y, self.options.threshold, self.options.masks == "small")

    def best(self, left, middle, right):
        """None if any is visited, or if none is an edge."""
        if self.visited & {left, middle, right}:
            return None
        side = max((left, right), key=self.state)
        place = side if self.state(side)[0] > self.state(middle)[0] else middle
        return place if self.state(place)[0] else None

    def is_seed(self, x, y):
        here = self.state((x, y))
        along = here[0] > 0 and here[1] == HORIZONTAL
        crest = self.state((x - 1, y)) < here >= self.state((x + 1, y))
        near = {(x, y), (x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)}
        near |= {(x, y - 2), (x, y + 2)} if along else set()
        return (crest or (along and x % 4 == 0)) and not near & self.visited

    def climb(self, place):
        direction = self.state(place)[1]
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
            direction = self.state(place)[1]
            heading += next(t for t in (0, 1, -1, -2) if (heading + t) % 4 == direction)
        return chain

    def scan(self):
        edges = np.zeros_like(self.grey)
        for y in (y for y in self.rows if (y - 3) % self.options.spacing == 0):
            for x in range(self.grey.shape[1]):
                if self.is_seed(x, y) and (ridge := self.climb((x, y))):
                    self.visited.add(ridge)
                    direction = self.state(ridge)[1]
                    ahead = self.follow(ridge, direction)
                    chain = [*self.follow(ridge, direction + 4)[::-1], ridge, *ahead]
                    for place in _thinned(chain) if len(chain) >= self.options.min_length else ():
                        edges[place[::-1]] = self.state(place)[1] + 1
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
