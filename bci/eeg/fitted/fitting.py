"""Fitting a decoder and testing it against chance. In a real session, a worker process does it."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import asdict, dataclass, replace
from importlib import import_module
from typing import Any

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

from bci.decoders.model import model_from_json
from bci.eeg.fitted.calibration import scale_from_rest
from foundation.events import DecoderFit
from foundation.signals import Floats
from protocols.schema import FEWEST_TRAINING_TRIALS

_FOLDS = 5
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class FitJob:
    name: str
    sfreq: float
    false_alarms: float
    trials: tuple[Floats, ...]  # each (windows, channels, times)
    imagery: tuple[bool, ...]
    stored: dict[str, Any] | None = None  # a model from an earlier day, to be tried first
    instead: str = "erd"  # what gives the feedback if this is no better than chance


def chance_limit(count: int, guess: float = 0.5) -> float:
    """The lowest accuracy that guessing reaches at most 5% of the time (binomial).

    Müller-Putz et al. 2008. It is above 1 where the trials are too few for any to count.
    """
    right = np.arange(1, count + 1)
    rare = right[special.bdtrc(right - 1, count, guess) <= SIGNIFICANCE]
    return int(rare[0] if len(rare) else count + 1) / count


def fit(job: FitJob) -> DecoderFit:
    """It holds a model only if that beats chance."""
    labels = np.array(job.imagery, dtype=bool)
    fewest = min(labels.sum(), (~labels).sum())
    if fewest < FEWEST_TRAINING_TRIALS:
        return _untested(job)
    if job.stored:
        # Recentring sees no labels, so every one of today's trials is a test.
        kept = [i for c in (False, True) for i in np.flatnonzero(labels == c)[:fewest]]
        model = model_from_json(job.stored).recentred(_stacked(job, kept)[0])
        values = np.array([model.decision(trial).mean() for trial in job.trials])
        if (tested := _tested(values, labels, job)).works:
            return replace(tested, source="stored", model=model.to_json())
    tested = _tested(_held_out_values(job, labels), labels, job)
    fitted = _fitted(job, list(range(len(labels)))).to_json() if tested.works else None
    return replace(tested, source="new", model=fitted)


def _untested(job: FitJob) -> DecoderFit:
    instead = None if job.instead == "erd" else job.instead
    return DecoderFit(job.name, len(job.imagery), instead=instead)


def _stacked(job: FitJob, chosen: list[Any]) -> tuple[Floats, Any, Any]:
    # Windows overlap by so much that every second one holds as much, and fits twice as fast.
    parts = [job.trials[index][::2] for index in chosen]
    groups = np.repeat(chosen, [len(part) for part in parts])
    return np.concatenate(parts), np.array(job.imagery)[groups], groups


def _fitted(job: FitJob, chosen: list[Any]) -> Any:
    from bci.decoders.catalogue import make_decoder  # scikit-learn, which only the worker needs

    windows, labels, groups = _stacked(job, chosen)
    return make_decoder(job.name, job.sfreq).fit(windows, labels, groups=groups).export()


def _held_out_values(job: FitJob, labels: Any) -> Floats:
    """Each trial's mean decision from a model that never saw it. Folds are runs in time."""
    folds = np.zeros(len(labels), dtype=int)
    for members in (np.flatnonzero(labels), np.flatnonzero(~labels)):
        folds[members] = np.arange(len(members)) * _FOLDS // len(members)
    values = np.zeros(len(labels))
    for fold in np.unique(folds):
        model = _fitted(job, list(np.flatnonzero(folds != fold)))
        for index in np.flatnonzero(folds == fold):
            values[index] = model.decision(job.trials[index]).mean()
    return values


def _tested(values: Floats, labels: Any, job: FitJob) -> DecoderFit:
    accuracy = float(np.mean((values > 0) == labels))
    limit = chance_limit(len(labels), max(labels.mean(), 1 - labels.mean()))
    scale = scale_from_rest(
        values[~labels].tolist(), job.false_alarms, float(values[labels].mean())
    )
    works = accuracy >= limit - 1e-9
    return replace(
        _untested(job), accuracy=accuracy, chance_limit=limit, works=works, scale=asdict(scale)
    )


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
