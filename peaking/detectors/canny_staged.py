"""Canny's detector in five stages: smoothing, gradient, suppression, thresholds, hysteresis.

After Thomas Schneider (Hochschule Karlsruhe) and Chad Schupbach ("Image Processing", Georgia
Tech, 2020), with true gradient directions and a hysteresis that follows each edge to its end.
"""

import cv2
import numpy as np
from numpy import float32, int32, uint8

from peaking.compute.jit import kernel
from peaking.detectors import slopes
from peaking.detectors.parameters import StagedCannyOptions
from peaking.detectors.slopes import STRONG, WEAK

_OPERATORS = {"sobel": slopes.SOBEL, "cell": slopes.CELL}


def _from_quadrant(*rows: tuple[int, ...]) -> np.ndarray:
    """(4, 4) weights by distance from the centre, from a kernel's upper left quadrant."""
    quadrant = np.array(rows, np.float32)
    total = np.pad(quadrant, (0, len(rows) - 1), mode="reflect").sum()
    return np.pad(quadrant[::-1, ::-1] / total, (0, 4 - len(rows)))


_FIXED_KERNELS = {
    "fixed5": _from_quadrant((1, 4, 7), (4, 16, 26), (7, 26, 41)),
    "fixed7": _from_quadrant((1, 4, 7, 10), (4, 12, 26, 33), (7, 26, 55, 71), (10, 33, 71, 91)),
}


def find(grey: np.ndarray, options: StagedCannyOptions) -> np.ndarray:
    """uint8 (h, w) in and out: 255 on edges."""
    return hysteresis(_classes(smooth(grey, options), options))


def stages(grey: np.ndarray, options: StagedCannyOptions) -> dict[str, np.ndarray]:
    smoothed, operator = smooth(grey, options), _OPERATORS[options.gradient]
    lengths = slopes.brightened(slopes.step_heights(smoothed, operator))
    classes = _classes(smoothed, options)
    return {
        "smoothing": smoothed,
        "gradient": lengths,
        "suppression": lengths & slopes.classify(smoothed, operator, 0, 0),
        "two thresholds": classes,
        "hysteresis": hysteresis(classes),
    }


def smooth(grey: np.ndarray, options: StagedCannyOptions) -> np.ndarray:
    if options.smoothing == "none":
        return grey
    if options.smoothing == "gaussian":
        return cv2.GaussianBlur(grey, (options.kernel_size, options.kernel_size), options.sigma)
    smoothed = np.empty_like(grey)
    padded = cv2.copyMakeBorder(grey, 3, 3, 3, 3, cv2.BORDER_REFLECT_101)
    _convolve_symmetric(padded, _FIXED_KERNELS[options.smoothing], smoothed)
    return smoothed


def hysteresis(classes: np.ndarray) -> np.ndarray:
    """255 on the STRONG pixels and on the WEAK ones that are joined to one, however far away."""
    padded = cv2.copyMakeBorder(classes, 1, 1, 1, 1, cv2.BORDER_CONSTANT)
    _promote_joined(padded, np.empty(classes.size, np.intp))
    return cv2.threshold(padded[1:-1, 1:-1], WEAK, 255, cv2.THRESH_BINARY)[1]


def _classes(smoothed: np.ndarray, options: StagedCannyOptions) -> np.ndarray:
    operator = _OPERATORS[options.gradient]
    if options.threshold is None and options.high is None:
        high = options.high_share * slopes.longest_gradient(smoothed, operator)
        low, high = options.low_and_high(high, options.low_share)
    else:
        step = (options.threshold or 0) * _share_left_by_smoothing(options)
        low, high = options.low_and_high(operator.gain * step)
    return slopes.classify(smoothed, operator, low, high)


def _share_left_by_smoothing(options: StagedCannyOptions) -> float:
    """Of the gradient at a sharp step, so that `threshold` means the same with any smoothing."""
    step = np.repeat(np.array([[0, 255]], uint8), max(options.kernel_size, 7), axis=1)
    profile = smooth(step, options)[0] / 255
    span = 1 if options.gradient == "cell" else 2
    return float((profile[span:] - profile[:-span]).max())


@kernel
def _convolve_symmetric(padded: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    """The fixed kernels do not separate, and `cv2.filter2D` makes no use of their symmetry."""
    height, width = out.shape
    columns = np.empty((4, width + 6), float32)
    for y in range(height):
        # A column's weighted sum, for each distance that it can have from the centre.
        up3, up2, up1, row = padded[y], padded[y + 1], padded[y + 2], padded[y + 3]
        down1, down2, down3 = padded[y + 4], padded[y + 5], padded[y + 6]
        for distance in range(4):
            sums, (w0, w1, w2, w3) = columns[distance], weights[distance]
            for x in range(width + 6):
                sums[x] = (
                    w0 * float32(row[x])
                    + w1 * float32(int32(up1[x] + down1[x]))
                    + w2 * float32(int32(up2[x] + down2[x]))
                    + w3 * float32(int32(up3[x] + down3[x]))
                )
        middle, near, far, outer, smoothed = columns[0], columns[1], columns[2], columns[3], out[y]
        for x in range(width):
            sides = near[x + 2] + near[x + 4] + far[x + 1] + far[x + 5] + outer[x] + outer[x + 6]
            smoothed[x] = int32(middle[x + 3] + sides + float32(0.5))


@kernel
def _promote_joined(classes: np.ndarray, stack: np.ndarray) -> None:
    height, width = classes.shape
    flat = classes.reshape(-1)
    # Weak pixels beside a strong one are rare: mark a row's, then look at eight marks at a time.
    words = np.zeros(width // 8 + 1, np.uint64)
    seeds = words.view(uint8)
    for y in range(1, height - 1):
        above, row, below = classes[y - 1], classes[y], classes[y + 1]
        for x in range(width - 2):
            around = uint8(
                above[x] | above[x + 1] | above[x + 2] | row[x] | row[x + 2]
                | below[x] | below[x + 1] | below[x + 2]
            )  # fmt: skip
            seeds[x] = (row[x + 1] == WEAK) & (around == STRONG)
        for word in range(len(words)):
            if words[word]:
                for x in range(8 * word, 8 * word + 8):
                    if seeds[x] and row[x + 1] == WEAK:
                        _flood(flat, width, y * width + x + 1, stack)


@kernel
def _flood(flat: np.ndarray, width: int, start: int, stack: np.ndarray) -> None:
    flat[start] = STRONG
    stack[0] = start
    waiting = 1
    while waiting:
        waiting -= 1
        place = stack[waiting]
        for dy in range(-1, 2):
            for dx in range(-1, 2):
                # Unsigned, so that numba does not test for an index from the end.
                neighbour = np.uintp(place + dy * width + dx)
                if flat[neighbour] == WEAK:
                    flat[neighbour] = STRONG
                    stack[waiting] = neighbour
                    waiting += 1
