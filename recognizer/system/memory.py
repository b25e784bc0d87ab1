"""Gives memory that is no longer in use back to the system."""

import contextlib
import ctypes
import gc
import mmap
import re
import sys
from pathlib import Path

import numpy as np

_GLIBC_SETTINGS = {-1: 8_000_000, -3: 4_000_000}  # M_TRIM_THRESHOLD and M_MMAP_THRESHOLD
_NO_HUGE_PAGES = 41  # PR_SET_THP_DISABLE
_COMPILER_CODE = re.compile(rb"^(\w+)-(\w+) r-xp .*/libllvmlite\.so$", re.MULTILINE)  # a line of /proc/self/maps


def free_large_blocks() -> None:
    """For a process that only recognises.

    glibc would keep the room that its longest utterance ever took, and huge pages would fill the decoders' spare room.
    """
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_NO_HUGE_PAGES, *map(ctypes.c_ulong, (1, 0, 0, 0)))
            for setting, size in _GLIBC_SETTINGS.items():
                ctypes.CDLL(None).mallopt(setting, size)


def release_compiler() -> None:
    """Loading the kernels reads some 50 MB of LLVM's code, which running them never does. If needed, it comes back."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            for span in _COMPILER_CODE.findall(Path("/proc/self/maps").read_bytes()):
                start, end = (int(address, 16) for address in span)
                ctypes.CDLL(None).madvise(ctypes.c_void_p(start), ctypes.c_size_t(end - start), mmap.MADV_DONTNEED)


def give_back_free_memory() -> None:
    """Before a task whose large arrays could not use the many small gaps that the last one left."""
    gc.collect()
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


def release_pages(array: np.ndarray) -> None:
    """If the array is mapped from a file, let go of all that file's pages. Those that are read again come back."""
    owner: object = array
    while isinstance(owner, np.ndarray | memoryview):
        owner = owner.base if isinstance(owner, np.ndarray) else owner.obj
    if isinstance(owner, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        owner.madvise(mmap.MADV_DONTNEED)
