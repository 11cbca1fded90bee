"""Compiling kernels: once, cached where possible, and with a message."""

import atexit
import contextlib
import hashlib
import logging
import os
import re
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, event
from numba.extending import register_jitable

Kernel = Callable[..., Any]
_log = logging.getLogger(__name__)
_ROOT = Path(__file__).parents[2]
_thread = threading.local()


class NotCompiled(Exception):
    """A kernel is not in the cache, and this thread was told not to compile."""


@contextlib.contextmanager
def from_cache_only() -> Iterator[None]:
    """Raise NotCompiled in this thread, where it would otherwise hold the GIL for seconds."""
    _thread.cache_only = True
    try:
        yield
    finally:
        _thread.cache_only = False


def kernel(function: Kernel, **options: bool) -> Kernel:
    """Compile on first use. Kernels are serial and release the GIL, so any thread may call one."""
    compiled = numba.njit(
        function, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options
    )
    try:
        compiled._cache = _Cache(function)
    except (RuntimeError, OSError):
        with contextlib.suppress(RuntimeError, OSError):  # else it is compiled in every process
            _cache_for_this_run()
            compiled._cache = _Cache(function)
    return compiled


@cache
def _cache_for_this_run() -> None:
    """Where nothing lasting can be written, another process can still compile for this one."""
    folder = tempfile.mkdtemp(prefix="peaking-kernels-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    os.environ["NUMBA_CACHE_DIR"] = numba.config.CACHE_DIR = folder


def lean_kernel(function: Kernel) -> Kernel:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return kernel(function, _nrt=False)


def step(function: Kernel) -> Kernel:
    """A lean kernel that only a `Launch` calls."""
    return kernel(function, _nrt=False, no_cpython_wrapper=True)


def inlined(function: Kernel) -> Kernel:
    """A piece of a lean kernel, compiled into its callers."""
    return register_jitable(forceinline=True, _nrt=False, error_model="numpy")(function)


class _Cache(caching.FunctionCache):
    """numba's cache looks at a kernel's own file alone, and ignores NUMBA_BOUNDSCHECK."""

    def __init__(self, function: Kernel) -> None:
        super().__init__(function)
        self._cache_file = caching.IndexDataCacheFile(
            self.cache_path,
            self._impl.filename_base + ("-checked" if numba.config.BOUNDSCHECK else ""),
            _fingerprint(function.__module__),
        )

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        found = super().load_overload(sig, target_context)
        if found is None and getattr(_thread, "cache_only", False):
            raise NotCompiled
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk must not stop the picture
            super().save_overload(sig, data)


@cache
def _fingerprint(module: str) -> bytes:
    """A digest of a module and of all that it imports from this package."""
    path = _ROOT.joinpath(*module.split("."))
    source = (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_bytes()
    imported = re.findall(rb"^from (peaking\.[\w.]+) import", source, re.MULTILINE)
    return hashlib.sha256(source + b"".join(_fingerprint(n.decode()) for n in imported)).digest()


class _Announcer(event.Listener):
    """Says once why the first frame is late."""

    announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and started.data["dispatcher"].__module__.startswith("peaking"):
            self.announced = True
            _log.info("compiling for this computer; this happens once and takes about a minute")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
