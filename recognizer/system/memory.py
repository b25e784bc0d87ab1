"""Gives memory that is no longer in use back to the system."""

import contextlib
import ctypes
import gc
import mmap
import sys

import numpy as np

_GLIBC_SETTINGS = {-1: 8_000_000, -3: 4_000_000}  # M_TRIM_THRESHOLD and M_MMAP_THRESHOLD
_NO_HUGE_PAGES = 41  # PR_SET_THP_DISABLE


def free_large_blocks() -> None:
    """For a process that only recognises.

    glibc would keep the room that its longest utterance ever took, and huge pages would fill the decoders' spare room.
    """
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_NO_HUGE_PAGES, *map(ctypes.c_ulong, (1, 0, 0, 0)))
            for setting, size in _GLIBC_SETTINGS.items():
                ctypes.CDLL(None).mallopt(setting, size)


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
