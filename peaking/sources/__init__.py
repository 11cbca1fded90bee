"""Where frames come from. Each source yields timestamped frames."""

import os

# With these transforms, Windows takes many seconds to open a camera. OpenCV may read the
# variable as it loads, so it is set here, ahead of every source.
os.environ.setdefault("OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS", "0")
