"""How kernels are compiled, cached and spread over the cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba

_OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile at the first call, and cache beside the source or else in the user's cache folder.

    Numba renews a cache only when the kernel's own file changes, so keep its parts in that file.
    """
    try:
        return numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # neither folder can be written
        return numba.njit(function, **_OPTIONS)


def part(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that only kernels call. Without a wrapper for Python it compiles sooner."""
    return numba.njit(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)


def thread_count() -> int:
    """What `numba.set_num_threads` or NUMBA_NUM_THREADS asks for, or else all cores."""
    try:
        numba.threading_layer()
    except ValueError:  # nothing was set, and asking would start a pool that we do not use
        return numba.config.NUMBA_NUM_THREADS
    return numba.get_num_threads()


def in_chunks(work: Callable[[slice], object], n_rows: int, chunk: int) -> None:
    """Call `work` on slices of `chunk` rows, on several threads.

    The threads are Python's: numba's own pool may abort when two callers share it, or after a fork.
    """
    slices = [slice(first, first + chunk) for first in range(0, n_rows, chunk)]
    n_threads = min(thread_count(), len(slices))
    if n_threads <= 1:
        for rows in slices:
            work(rows)
        return
    with ThreadPoolExecutor(n_threads, thread_name_prefix="kernel") as pool:
        list(pool.map(work, slices))
