"""A frame as tiles, 24 along its long side, for comparing masks."""

import numpy as np

_TILES = 24


def tile_sums(values: np.ndarray) -> np.ndarray:
    side = _side(values)
    rows, columns = values.shape[0] // side, values.shape[1] // side
    tiles = values[: rows * side, : columns * side].reshape(rows, side, columns, side)
    return tiles.sum(axis=(1, 3))


def lit_tiles(mask: np.ndarray) -> np.ndarray:
    """Tiles that hold at least half a thin line across them."""
    return tile_sums(mask > 0) >= _side(mask) / 2


def _side(values: np.ndarray) -> int:
    return max(1, max(values.shape) // _TILES)
