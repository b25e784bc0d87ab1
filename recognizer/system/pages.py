"""Keeps arrays that are mapped from the cache from filling memory with pages that are no longer read."""

import mmap

import numpy as np


def release_pages(array: np.ndarray) -> None:
    """If the array is mapped from a file, let go of all that file's pages. Those that are read again come back."""
    owner: object = array
    while isinstance(owner, np.ndarray | memoryview):
        owner = owner.base if isinstance(owner, np.ndarray) else owner.obj
    if isinstance(owner, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        owner.madvise(mmap.MADV_DONTNEED)
