"""Running jobs here, on this machine's other cores, or on a Dask cluster."""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import joblib
from joblib.externals.loky import ProcessPoolExecutor
from threadpoolctl import threadpool_limits

from analysis.study.parts import Part, PartStore, Result
from foundation.errors import UserError

Progress = Callable[[str, int, int], None]  # what is being done, how many are finished, of how many
_WORTH_PROCESSES = 8.0  # seconds of work ahead; each process must first import everything
_CONNECTING = 10.0  # seconds


@dataclass(frozen=True)
class Job:
    key: Any  # all that its result depends on, as JSON can hold it
    function: Callable[..., Result]
    arguments: Callable[[], tuple[Any, ...]]  # made only when the job is handed out


def _perform(function: Callable[..., Result], *arguments: Any) -> Result:
    # On one thread, sums add up in one order, so a result does not depend on where it was made.
    with threadpool_limits(1):
        return function(*arguments)


class Workers:
    def __init__(
        self, store: PartStore, progress: Progress, cores: int | None, scheduler: str | None
    ) -> None:
        self._store = store
        self._progress = progress
        self._stack = ExitStack()
        self._width = cores or joblib.cpu_count(only_physical_cores=os.name == "nt")
        self._executor: Executor | None = None
        self._client: Any = None
        if scheduler:
            self._client = self._stack.enter_context(_dask_client(scheduler))
            self._executor = self._client.get_executor(pure=False)

    def run(self, doing: str, jobs: Sequence[Job]) -> list[Part]:
        parts = {at: part for at, job in enumerate(jobs) if (part := self._store.find(job.key))}
        waiting = [at for at in range(len(jobs)) if at not in parts]
        running: dict[Future[Result], int] = {}
        try:
            while waiting or running:
                self._progress(doing, len(parts), len(jobs))
                if self._executor is None:
                    at = waiting.pop(0)
                    parts[at] = self._run_here(jobs[at], len(waiting))
                    continue
                while waiting and len(running) < self._in_flight():
                    job = jobs[waiting[0]]
                    future = self._executor.submit(_perform, job.function, *job.arguments())
                    running[future] = waiting.pop(0)
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    at = running.pop(future)
                    parts[at] = self._store.keep(jobs[at].key, future.result())
        except BrokenExecutor:
            raise UserError(
                "A worker process died, perhaps for want of memory. Run the command again, with "
                "--jobs 1; what was finished is kept."
            ) from None
        finally:
            for future in running:
                future.cancel()
        self._progress(doing, len(parts), len(jobs))
        return [parts[at] for at in range(len(jobs))]

    def close(self) -> None:
        self._stack.close()

    def _run_here(self, job: Job, left: int) -> Part:
        began = time.monotonic()
        part = self._store.keep(job.key, _perform(job.function, *job.arguments()))
        if self._width > 1 and left > 1 and left * (time.monotonic() - began) > _WORTH_PROCESSES:
            pool = ProcessPoolExecutor(self._width, env={"OMP_NUM_THREADS": "1"})
            self._stack.callback(pool.shutdown, kill_workers=True)
            self._executor = pool
        return part

    def _in_flight(self) -> int:
        """Enough to keep all busy; more would only hold their arguments in memory."""
        return 1 + (sum(self._client.nthreads().values()) if self._client else self._width)


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise UserError('--scheduler needs Dask. Install it with: pip install ".[dask]"') from None
    try:
        return Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UserError(
            f"No Dask scheduler answers at {address} ({error}). Give the address that "
            "'dask scheduler' printed, such as tcp://127.0.0.1:8786."
        ) from None
