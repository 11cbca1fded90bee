"""Sharing the bands of a frame among the cores.

numba's own parallel loops abort the process when two threads enter them under its workqueue
layer, and after a fork under OpenMP. Serial kernels on plain threads are safe everywhere.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numba
import numpy as np

from peaking.compute.workers import Workers

_MOST_THREADS = 8  # beyond this, waking them costs more than they save
_ALIGNMENT = 64
_HELD_UP = 0.0005  # seconds

_workers = Workers()
_local = threading.local()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_workers.forget)


def thread_count() -> int:
    """All cores, unless NUMBA_NUM_THREADS says otherwise."""
    return min(numba.config.NUMBA_NUM_THREADS, _MOST_THREADS)


def share(
    work: Callable[[Any], object], bands: Iterable[Any], then: Callable[[], None] | None = None
) -> None:
    """Call `work` on each band, in order, in this thread and in any that are free.

    `then` is offered to a thread that has run out of bands. It may never run; nobody waits for it.
    """
    waiting = deque(bands)
    helping: list[threading.Lock] = []
    errors: list[BaseException] = []

    def drain() -> None:
        for band in emptying(waiting):
            work(band)

    def help_out() -> None:
        with (busy := threading.Lock()):
            helping.append(busy)
            try:
                drain()
            except BaseException as error:
                errors.append(error)

    _workers.offer(help_out, min(thread_count(), len(waiting)) - 1)
    if then and waiting and thread_count() > 1:
        _workers.offer(then, 1)
    try:
        drain()
    finally:
        waiting.clear()
        for busy in helping:  # a worker that has not woken yet will find nothing to do
            wait_for(busy)
    if errors:
        raise errors[0]


def emptying(items: deque[Any]) -> Iterator[Any]:
    """Take items until none is left; other threads may be doing the same."""
    while True:
        try:
            item = items.popleft()
        except IndexError:
            return
        yield item


def wait_for(busy: "threading.Lock") -> None:
    """Wait until a worker has let go of this lock."""
    if not busy.acquire(timeout=_HELD_UP):
        _workers.avoid(None)  # its core is taken, and this one is free now
        busy.acquire()
    busy.release()


def scratch(name: str, size: int, dtype: type) -> np.ndarray:
    """A flat array of this thread's, with stale contents, reused from call to call."""
    array = _local.__dict__.get(name)
    if array is None or array.size < size:
        length = size * np.dtype(dtype).itemsize
        raw = np.zeros(length + _ALIGNMENT, np.uint8)
        start = -raw.ctypes.data % _ALIGNMENT
        array = _local.__dict__[name] = raw[start : start + length].view(dtype)
    return array
