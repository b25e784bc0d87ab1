"""Keeps BLAS to one thread. On small products its other threads only spin, and double the CPU time."""

import functools
from contextlib import AbstractContextManager

from threadpoolctl import ThreadpoolController


@functools.cache
def _pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_thread() -> AbstractContextManager:
    return _pools().limit(limits=1)
