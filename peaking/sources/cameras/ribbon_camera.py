"""A ribbon camera as a source."""

import threading

from peaking.errors import PeakingError
from peaking.sources.cameras.devices import DEFAULT_SIZE, Device
from peaking.sources.cameras.ribbon import Rpicam
from peaking.sources.feed import Feed
from peaking.sources.request import SourceRequest
from peaking.sources.streams.pipe import PipeLink

_USUAL_FPS = 30
_STARTING_S = 15


class RibbonCamera(Feed):
    def __init__(self, device: Device, request: SourceRequest) -> None:
        self._device, self._request = device, request
        self.name, self.modes = device.key, device.modes()
        super().__init__(self._connect(), self._connect)

    def close(self) -> None:
        self._program.stop()  # which also frees a read that is stuck
        super().close()
        self._program.stop()  # in case it was just being started again

    def _connect(self) -> PipeLink:
        size, fps = self._request.size or DEFAULT_SIZE, self._request.fps or _USUAL_FPS
        program = self._program = Rpicam(self._device.index, size, fps)
        watchdog = threading.Timer(_STARTING_S, program.stop)
        watchdog.start()
        try:
            return PipeLink(program.handle, str(self._device), program.close)
        except BaseException as error:
            program.stop()
            complaint = program.complaint()
            program.close()
            if isinstance(error, PeakingError):
                raise PeakingError(f"cannot open {self._device}: {complaint}") from None
            raise
        finally:
            watchdog.cancel()
