"""A heap that suits array work, for a process that is ours alone.

By default glibc hands each large temporary array back to the system, and the next one faults its
pages in again. That takes a quarter of a run.
"""

import ctypes
import sys
from contextlib import suppress

import numpy as np

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _MMAP_MAX, _ARENA_MAX = -1, -3, -4, -8  # from malloc.h
_RESERVE = 2**28  # bytes of address space; only what is used becomes memory


def keep_freed_memory() -> None:
    """Let all threads share one heap, which NumPy marks for huge pages and which stays."""
    if sys.platform != "linux" or not (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        return
    mallopt(_ARENA_MAX, 1)
    mallopt(_TRIM_THRESHOLD, 2 * _RESERVE)
    mallopt(_MMAP_THRESHOLD, 2**25)
    mallopt(_MMAP_MAX, 0)  # for the moment, so that the reserve becomes part of the heap
    with suppress(MemoryError):  # under a limit on the address space
        np.empty(_RESERVE, np.uint8)
    mallopt(_MMAP_MAX, 2**16)
