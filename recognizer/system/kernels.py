"""The one way in which functions are compiled with numba.

numba notices an edit to a kernel's own file but not to a kernel that it calls, so each kernel is cached
under a hash of its module and of the modules of ours that it draws on, however indirectly.
"""

import contextlib
import functools
import hashlib
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

from recognizer.system import folders
from recognizer.units import Progress

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parents[2]
_COMPILING = "Compiling the decoder (first start only)"
_KERNELS_TO_DECODE = 45  # roughly; it only paces a progress bar
_IMPORT = re.compile(rb"^from (recognizer[\w.]*) import", re.MULTILINE)


@functools.cache
def _source(module: str) -> bytes:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""


@functools.cache
def _cache_folder(module: str) -> str | None:
    """A writable folder for the module's compiled code, if there is one."""
    modules = [module]
    for name in modules:
        imported = dict.fromkeys(match.decode() for match in _IMPORT.findall(_source(name)))
        modules += [other for other in imported if other not in modules]
    bounds_checked = os.environ.get("NUMBA_BOUNDSCHECK", "").encode()
    digest = hashlib.sha256(b"".join(map(_source, modules)) + bounds_checked).hexdigest()[:16]
    folder = folders.cache() / "kernels" / f"{module}-{digest}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


class _ForgivingCache(caching.FunctionCache):
    """numba's own cache raises if a file of it is damaged or the disk is full. This one compiles again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba's own would first make ready to compile, which takes a third of a second.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *entry: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(*entry)


def _compile(function: Function, **options: Any) -> Function:
    folder = _cache_folder(function.__module__)
    compiled = numba.njit(nogil=True, fastmath=True, error_model="numpy", **options)(function)
    others_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        if folder and not numba.config.DISABLE_JIT:
            compiled._cache = _ForgivingCache(function)
        return cast(Function, compiled)
    finally:
        numba.config.CACHE_DIR = others_folder


def kernel(function: Function) -> Function:
    """Compile a function on first use. It releases the GIL and must not meet infinities or NaNs."""
    return _compile(function)


def step(function: Function) -> Function:
    """Compile a kernel that allocates no array and returns none.

    numba would otherwise count references to every array in every tuple passed, at every call,
    which costs more than a small function's own work.
    """
    return _compile(function, _nrt=False)


class _Compilations(event.Listener):
    def __init__(self, progress: Progress) -> None:
        self.progress, self.count = progress, 0

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("recognizer"):
            self.progress(_COMPILING, min(0.95, self.count / _KERNELS_TO_DECODE))
            self.count += 1

    def on_end(self, ended: event.Event) -> None:
        """Only starts are counted."""


@contextlib.contextmanager
def reporting_compilation(progress: Progress) -> Iterator[None]:
    """Tell `progress` of any kernels that have to be compiled rather than loaded from the cache."""
    compilations = _Compilations(progress)
    with event.install_listener("numba:compile", compilations):
        yield
    if compilations.count:
        progress(_COMPILING, 1.0)
