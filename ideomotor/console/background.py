"""Other processes for all that is slow or touches a device, so that Stop never waits for it."""

import asyncio
import os
import signal
import sys
from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar

from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from foundation.errors import UserError
from foundation.lsl import Network

Result = TypeVar("Result")


class Worker:
    """One process at low priority. It starts when needed, and ends after `idle` seconds of rest."""

    def __init__(self, idle: float = 900) -> None:
        self._idle = idle
        self._pool: Any = None
        self._under_way: dict[tuple[Any, str], asyncio.Future[Any]] = {}

    async def run(self, job: Callable[..., Result], *arguments: Any) -> Result:
        """A page that is reloaded joins the job that it started before."""
        self._pool = self._pool or ProcessPoolExecutor(
            1, timeout=self._idle, initializer=_step_back
        )
        key = (job, repr(arguments))
        try:
            if key not in self._under_way:
                self._under_way[key] = asyncio.wrap_future(self._pool.submit(job, *arguments))
                self._under_way[key].add_done_callback(lambda _: self._under_way.pop(key))
            return await asyncio.shield(self._under_way[key])
        except BrokenProcessPool:
            self._pool = None
            raise UserError("This was cut short, since its process ended. Try again.") from None

    def stop(self) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=True)


ANALYSIS, SPEECH = Worker(), Worker()
EQUIPMENT = Worker(idle=1)  # only a new process sees a sound card that was plugged in since
LSL: dict[Network, Worker] = defaultdict(Worker)  # a process can look on one network only


def stop_workers() -> None:
    for worker in (ANALYSIS, SPEECH, EQUIPMENT, *LSL.values()):
        worker.stop()


def _step_back() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the console ends its workers itself
    if sys.platform == "win32":
        import ctypes

        this_process, below_normal = ctypes.c_void_p(-1), 0x4000
        ctypes.windll.kernel32.SetPriorityClass(this_process, below_normal)
    else:
        os.nice(5)
