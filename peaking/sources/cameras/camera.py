"""A local camera, through OpenCV's capture."""

import logging
import time
from collections.abc import Callable, Iterator

import cv2
import numpy as np

from peaking.errors import PeakingError
from peaking.sources.cameras import devices
from peaking.sources.cameras.devices import Device
from peaking.sources.cameras.focus_motor import FocusMotor
from peaking.sources.feed import Feed
from peaking.sources.request import AS_IT_COMES, SourceRequest

log = logging.getLogger(__name__)

DEFAULT_SIZE = (1280, 720)  # OpenCV's own 640x480 is too coarse to judge focus by
_MJPG = int.from_bytes(b"MJPG", "little")
_FIRST_FRAME_TRIES = 5
# After this many failed reads or stale frames in a row, the camera counts as lost.
_MOST_MISSES = 10
_MISS_PAUSE_S = 0.02


class Camera(Feed):
    def __init__(self, name: str | None, request: SourceRequest = AS_IT_COMES) -> None:
        _silence_opencv()
        device = devices.find_camera(name, request.backend)
        others = [other for other in devices.list_cameras(request.backend) if other != device]
        self._lens = lens = FocusMotor(devices.api_of(request.backend))
        link = _CameraLink(device, request, lens)
        link.warn_of_refusals()
        self.focus_ring = lens if lens.present else None

        def reconnect() -> _CameraLink:
            return _CameraLink(devices.find_again(device, request.backend, others), request, lens)

        super().__init__(link, reconnect, request)

    def close(self) -> None:
        super().close()
        self._lens.detach()  # in case the thread is stuck in a read


class _CameraLink:
    def __init__(self, device: Device, request: SourceRequest, lens: FocusMotor) -> None:
        self._device, self._request, self._lens = device, request, lens
        self._api = devices.api_of(request.backend)
        self._decode: Callable[[np.ndarray], np.ndarray | None] | None = None
        self._capture = cv2.VideoCapture(device.index, self._api)
        first = self._start() if self._capture.isOpened() else None
        if first is None:
            self._capture.release()
            raise PeakingError(devices.why_not(device))
        self._last = first
        self._describe()
        lens.attach(self._capture)

    def warn_of_refusals(self) -> None:
        size, fps = self._request.size, self._request.fps
        if size and size != self._size:
            log.warning("%s gives %dx%d, not %dx%d", self._device, *self._size, *size)
        if fps and self._fps > 0 and abs(self._fps - fps) > 0.02 * fps:
            log.warning("%s gives %.4g fps, not %g", self._device, self._fps, fps)

    def images(self) -> Iterator[np.ndarray]:
        yield self._last
        misses, last_stamp = 0, 0.0
        while misses < _MOST_MISSES:
            self._lens.apply()
            began = time.monotonic()
            image = self._read()
            took = time.monotonic() - began
            stamp = self._capture.get(cv2.CAP_PROP_POS_MSEC)
            # Some drivers repeat their last frame when the camera is gone. A still scene from a
            # virtual camera repeats too, but it keeps its pace and its timestamps move.
            suspect = stamp == last_stamp if stamp > 0 else not 0.002 < took < 0.9
            if image is None or (suspect and np.array_equal(image, self._last)):
                misses += _MOST_MISSES // 2 if took > 0.9 else 1
                time.sleep(_MISS_PAUSE_S)
                continue
            resized = image.shape != self._last.shape
            misses, last_stamp, self._last = 0, stamp, image
            if resized:
                self._describe()
            yield image

    def close(self) -> None:
        self._lens.detach()
        self._capture.release()

    def _start(self) -> np.ndarray | None:
        """Ask for the mode, and get a first picture."""
        width, height = self._request.size or DEFAULT_SIZE
        wishes: list[tuple[int, float]] = [
            (cv2.CAP_PROP_FRAME_WIDTH, width),
            (cv2.CAP_PROP_FRAME_HEIGHT, height),
        ]
        if self._request.fps:
            wishes.append((cv2.CAP_PROP_FPS, self._request.fps))
        # Uncompressed, USB carries few frames a second. DirectShow forgets the format when the
        # size or rate is set; V4L2 offers sizes by format.
        wishes.insert(
            len(wishes) if self._api == cv2.CAP_DSHOW else 0, (cv2.CAP_PROP_FOURCC, _MJPG)
        )
        for name, value in wishes:
            self._capture.set(name, value)  # its answer means nothing: the mode is read back
        if self._api == cv2.CAP_V4L2 and self._format() == "MJPG":
            # OpenCV's JPEG decoder prints a warning for every frame of many webcams.
            self._decode = _jpeg_decoder()
            self._capture.set(cv2.CAP_PROP_CONVERT_RGB, 0)
        deadline = time.monotonic() + 3
        for _ in range(_FIRST_FRAME_TRIES):
            if (image := self._read()) is not None or time.monotonic() > deadline:
                return image
            time.sleep(0.1)
        return None

    def _read(self) -> np.ndarray | None:
        try:
            success, image = self._capture.read()
        except cv2.error:
            return None
        if not success or image is None or not image.size:
            return None
        if image.ndim == 3 and image.shape[2] == 3:
            return image
        return self._decode(image) if self._decode else cv2.cvtColor(image, cv2.COLOR_GRAY2BGR)

    def _format(self) -> str:
        code = int(self._capture.get(cv2.CAP_PROP_FOURCC)) & 0xFFFFFFFF
        letters = code.to_bytes(4, "little").strip()
        return letters.decode() if letters.isalnum() else ""

    def _describe(self) -> None:
        self._size = self._last.shape[1], self._last.shape[0]
        self._fps = self._capture.get(cv2.CAP_PROP_FPS)
        self.frame_time = 1 / self._fps if 0 < self._fps <= 1000 else 1 / 30
        rate = f"{self._fps:.4g} fps" if self._fps > 0 else ""
        facts = (str(self._device), "{}x{}".format(*self._size), rate, self._format())
        self.description = ", ".join(filter(None, facts))


def _jpeg_decoder() -> Callable[[np.ndarray], np.ndarray | None]:
    from peaking.sources.converting import Converter
    from peaking.sources.ffmpeg import av

    codec, load = av.CodecContext.create("mjpeg", "r"), Converter()

    def decode(data: np.ndarray) -> np.ndarray | None:
        try:
            pictures = codec.decode(av.Packet(data.tobytes()))
            return load(pictures[-1]) if pictures else None
        except av.FFmpegError:
            return None

    return decode


def _silence_opencv() -> None:
    """Its warnings would repeat with every try at a lost camera."""
    # Older releases of OpenCV 4 keep this function at the top level.
    owner = getattr(cv2.utils, "logging", cv2)
    owner.setLogLevel(0)
