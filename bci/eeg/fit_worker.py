"""The process that fits decoders, so that no frame waits for one."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from importlib import import_module

from threadpoolctl import threadpool_limits

from bci.eeg.fitting import FitJob, fit
from foundation.events import DecoderFit


class Fitter:
    """Fits on the spot, which is right for a virtual clock."""

    def submit(self, job: FitJob) -> Future[DecoderFit]:
        future: Future[DecoderFit] = Future()
        future.set_result(fit(job))
        return future

    def close(self) -> None:
        pass


class FitWorker(Fitter):
    def __init__(self) -> None:
        # Forking would copy a process that has OpenGL and threads running.
        self._pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _prepare)
        self._pool.submit(int).result()  # started and warm before the session is

    def submit(self, job: FitJob) -> Future[DecoderFit]:
        return self._pool.submit(fit, job)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the session to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()
    import_module("bci.decoders.catalogue")
    threadpool_limits(1)  # the other cores draw


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
