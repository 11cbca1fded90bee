"""Slow, obvious versions of the classic detectors' kernels and of the corner finder."""

import math

import cv2
import numpy as np
from hypothesis import strategies as st

SOBEL = np.array([[-1, 0, 1], [-2, 0, 2], [-1, 0, 1]])
FACET = np.array([[-1, 0, 1]] * 3)
CELL = np.array([[0, 0, 0], [0, -2, 2], [0, -2, 2]])
MASK = [(u, v) for v in range(-3, 4) for u in range(-3, 4) if math.hypot(u, v) <= 3.4]


@st.composite
def pictures(draw, largest=40):
    """Noise, smooth or not, with many levels or with so few that ties are common."""
    shape = draw(st.integers(1, largest)), draw(st.integers(1, 2 * largest))
    random = np.random.default_rng(draw(st.integers(0, 999)))
    levels = draw(st.sampled_from([2, 4, 256]))
    picture = (random.integers(0, levels, shape) * (255 // (levels - 1))).astype(np.uint8)
    return cv2.blur(picture, (3, 3)) if draw(st.booleans()) else picture


def correlate(grey, mask, border="edge"):
    padded = np.pad(grey.astype(int), len(mask) // 2, mode=border)
    return (np.lib.stride_tricks.sliding_window_view(padded, mask.shape) * mask).sum(axis=(2, 3))


def lengths(grey, mask):
    return np.sqrt(correlate(grey, mask) ** 2 + correlate(grey, mask.T) ** 2)


def classify(grey, mask, low, high, ridges_only=True):
    angles = np.degrees(np.arctan2(correlate(grey, mask.T), correlate(grey, mask)))
    length = np.pad(lengths(grey, mask), 1)
    classes = np.zeros_like(grey)
    for (y, x), angle in np.ndenumerate(angles):
        dx, dy = [(1, 0), (1, 1), (0, 1), (-1, 1)][round(angle / 45) % 4]
        before, own, after = (length[y + 1 + k * dy, x + 1 + k * dx] for k in (-1, 0, 1))
        if own > low and (before < own >= after or not ridges_only):
            classes[y, x] = 255 if own > high else 25
    return classes


def hysteresis(classes):
    labels = cv2.connectedComponents((classes > 0).astype(np.uint8), connectivity=8)[1]
    return np.isin(labels, labels[classes == 255]) * np.uint8(255)


def corner_response(grey, x, y, threshold, smooth):
    for sign in (1, -1):
        apart = {(u, v): sign * (int(grey[y + v, x + u]) - int(grey[y, x])) for u, v in MASK}
        if sum(difference > threshold for difference in apart.values()) <= 18:
            continue
        alike = {
            tap: round(
                100 * math.exp(-((max(d, 0) / threshold) ** 6))
                if smooth
                else 100 * (d <= threshold)
            )
            for tap, d in apart.items()
        }
        area = sum(alike.values())
        sum_u, sum_v = (sum(tap[axis] * alike[tap] for tap in MASK) for axis in (0, 1))
        if sum_u**2 + sum_v**2 > 2 * area**2:
            longer = max(abs(sum_u), abs(sum_v))
            steps = range(1, round(longer / area) + 1)
            if all(
                alike[round(k * sum_u / longer), round(k * sum_v / longer)] >= 50 for k in steps
            ):
                return max(1850 - area, 0)
    return 0


def corner_peaks(grey, threshold, smooth):
    responses = np.zeros(grey.shape, int)
    for y in range(3, grey.shape[0] - 3):
        for x in range(3, grey.shape[1] - 3):
            responses[y, x] = corner_response(grey, x, y, threshold, smooth)
    return [
        [x, y]
        for y, x in np.argwhere(responses).tolist()
        if responses[y - 2 : y + 3, x - 2 : x + 3].argmax() == 12
    ]


def thin(edges):
    """On a dict of pixels, with the neighbours as sets of offsets."""
    ways = {1: (1, 0), 2: (1, 1), 3: (0, 1), 4: (-1, 1)}
    ring = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]
    marked = {(x, y): int(edges[y, x]) for y, x in np.argwhere(edges).tolist()}
    order = list(marked)

    def neighbours(x, y):
        return [(u, v) for u, v in ring if (x + u, y + v) in marked]

    for x, y in order:
        near = neighbours(x, y)
        us, vs = {u for u, _ in near}, {v for _, v in near}
        on_one_side = us in ({1}, {-1}) or vs in ({1}, {-1})
        if not near or (len(near) == 3 and on_one_side):
            del marked[x, y]
        elif len(near) == 2:
            (u0, v0), (u1, v1) = near
            beyond = [(x + 2 * u0 - u1, y + 2 * v0 - v1), (x + 2 * u1 - u0, y + 2 * v1 - v0)]
            if abs(u0 - u1) == abs(v0 - v1) == 1 and any(place in marked for place in beyond):
                del marked[x, y]
            elif on_one_side and all(u and v for u, v in near):
                u, v = (u0 + u1) // 2, (v0 + v1) // 2
                if all((x + 2 * a - u, y + 2 * b - v) in marked for a, b in near):
                    del marked[x, y]
                    marked[x + u, y + v] = 1 if v else 3
    for x, y in order:
        if (x, y) not in marked or len(near := neighbours(x, y)) != 1:
            continue
        way = marked[x, y]
        toward = np.sign(np.dot(ways[way], near[0]))
        if not toward:
            continue
        step = (-toward * ways[way][0], -toward * ways[way][1])
        onward = [ring[(ring.index(step) + turn) % 8] for turn in (-1, 0, 1)]
        gap = []
        for k in (1, 2, 3):
            gap.append((x + k * step[0], y + k * step[1]))
            if gap[-1] in marked:
                break
            if any(marked.get((gap[-1][0] + u, gap[-1][1] + v)) == way for u, v in onward):
                marked.update(dict.fromkeys(gap, way))
                break
    thinned = np.zeros_like(edges)
    for (x, y), way in marked.items():
        thinned[y, x] = way
    return thinned
