"""Keeps a process with many threads small."""

import ctypes
import platform

M_ARENA_MAX = -8  # from glibc's malloc.h


def share_one_heap() -> None:
    """glibc gives each thread a heap, and what one frees the others cannot use: 50 MB in a busy server.

    That spares threads a lock, but Python's take turns anyway. Call this before starting any.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
