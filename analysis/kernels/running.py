"""How kernels are compiled, cached and spread over the cores."""

import os
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numba

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_SOURCES = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.rglob("*.py")))))


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile at the first call, and cache beside the source or else in the user's cache folder.

    Call it with one set of types only: two processes that add different ones can mix up the cache.
    """
    # Numba watches only the kernel's own file, but names the cache after the function.
    function.__qualname__ += f"_{_SOURCES:08x}"
    try:
        return numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # neither folder can be written
        return numba.njit(function, **_OPTIONS)


def part(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that only kernels call. It is inlined, counts no references and makes no array."""
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return numba.njit(function, forceinline=True, **bare, **_OPTIONS)


def thread_count() -> int:
    """The lowest of `numba.set_num_threads`, NUMBA_NUM_THREADS, OMP_NUM_THREADS and the cores."""
    try:
        numba.threading_layer()
        allowed = numba.get_num_threads()
    except ValueError:  # nothing was set, and asking would start a pool that we do not use
        allowed = numba.config.NUMBA_NUM_THREADS
    limit = os.environ.get("OMP_NUM_THREADS", "")  # joblib and Dask set it in their workers
    return min(allowed, int(limit) or allowed) if limit.isdecimal() else allowed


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
