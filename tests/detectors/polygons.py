"""Pictures of polygons whose corners are known exactly."""

import cv2
import numpy as np

SIZE = 112


def regular(sides, radii=(44,)):
    angles = np.arange(sides) * 2 * np.pi / sides
    return np.stack([np.cos(angles), np.sin(angles)], 1) * np.resize(radii, sides)[:, None]


POLYGONS = {
    "triangle": regular(3),
    "right triangle": np.array([(-30, -30), (36, -30), (-30, 36)]),
    "square": regular(4),
    "pentagon": regular(5),
    "hexagon": regular(6),
    "ell": np.array([(-32, -32), (0, -32), (0, 0), (32, 0), (32, 32), (-32, 32)]),
    "star": regular(10, (48, 22)),
}


def placed(vertices, degrees, random):
    """Turned, and moved to a random place near the middle of the picture."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return vertices @ np.array([(cosine, sine), (-sine, cosine)]) + SIZE / 2 + random.random(2)


def draw(vertices, antialiased, levels, noise, random):
    """`levels` are the background's and the polygon's. Pixel centres are at whole numbers."""
    fine = 4 if antialiased else 1
    x = ((np.arange(SIZE * fine) + 0.5) / fine - 0.5)[None]
    y = x.T
    inside = np.zeros((SIZE * fine, SIZE * fine), bool)
    for (x0, y0), (x1, y1) in zip(vertices, np.roll(vertices, 1, axis=0), strict=True):
        if y0 != y1:
            inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    cover = cv2.resize(inside.astype(np.float32), (SIZE, SIZE), interpolation=cv2.INTER_AREA)
    picture = levels[0] + (levels[1] - levels[0]) * cover + random.normal(0, noise, cover.shape)
    return np.clip(np.rint(picture), 0, 255).astype(np.uint8)
