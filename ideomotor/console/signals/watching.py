"""A rig stays open in the worker for as long as some page keeps asking about it."""

import threading
from dataclasses import dataclass

from bci.live.electrodes import Quality
from devices.rig import Rig
from ideomotor.console.signals.pictures import traces_svg
from ideomotor.readiness.monitor import Monitor
from ideomotor.session.opening.channel_needs import Misfit
from protocols.schema import Protocol

_LINGER = 4.0  # seconds, which carry it over a reload
_open: dict[str, tuple[Monitor, threading.Timer]] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class Signals:
    origin: str
    qualities: list[Quality]  # none for the first seconds
    misfit: Misfit | None
    remarks: list[str]
    traces: str  # SVG


def look_at(rig: Rig, protocol: Protocol) -> Signals:
    key = repr((rig, protocol.signals))
    with _lock:
        if key in _open:
            monitor, closing = _open[key]
            closing.cancel()
        else:
            monitor = Monitor(rig, protocol)
        closing = threading.Timer(_LINGER, _close, [key])
        closing.daemon = True
        _open[key] = (monitor, closing)
        closing.start()
        qualities = monitor.qualities()
        misfit, traces = monitor.misfit(protocol), traces_svg(monitor.traces(), qualities)
        return Signals(monitor.origin, qualities, misfit, monitor.remarks(), traces)


def _close(key: str) -> None:
    with _lock:
        if key in _open and _open[key][1] is threading.current_thread():
            _open.pop(key)[0].close()
