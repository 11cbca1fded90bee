"""Compiling kernels: once, cached where possible, and with a message."""

import logging
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

Kernel = Callable[..., Any]
_log = logging.getLogger(__name__)


def kernel(function: Kernel) -> Kernel:
    """Compile on first use. Kernels are serial and release the GIL, so any thread may call one."""
    try:
        return numba.njit(function, nogil=True, error_model="numpy", cache=True)
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(function, nogil=True, error_model="numpy")


class _Announcer(event.Listener):
    """Says once why the first frame is late."""

    announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and started.data["dispatcher"].__module__.startswith("peaking"):
            self.announced = True
            _log.info("compiling for this computer; this happens once and takes some seconds")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
