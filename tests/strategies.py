"""Random pictures for property tests."""

import cv2
import numpy as np
from hypothesis import strategies as st


@st.composite
def greys(draw, height=110, width=80):
    shape = draw(st.integers(1, height)), draw(st.integers(1, width))
    random = np.random.default_rng(draw(st.integers(0, 2**16)))
    grey = random.integers(0, 256, shape, np.uint8)
    kind = draw(st.sampled_from(["noise", "soft", "blobs", "sparse"]))
    if kind == "sparse":
        return np.where(grey > 253, 255, 100).astype(np.uint8)
    soft = cv2.GaussianBlur(grey, (0, 0), 1.5)
    return {"noise": grey, "soft": soft, "blobs": (soft > 128) * np.uint8(255)}[kind]
