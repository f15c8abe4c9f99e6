"""Taking the mean envelope from a signal until a mode is left."""

from analysis.kernels.emd import stopping
from analysis.kernels.emd.envelopes import add_direction, clear_mean, finish_mean
from analysis.kernels.emd.extrema import count_tiles, project, tile_spans
from analysis.kernels.emd.workspace import Workspace
from analysis.kernels.lanes import WIDTH, at, load, store
from analysis.kernels.running import kernel, part
from foundation.signals import Floats

MOST_SIFTS = 1000
_NO_ENVELOPE, _IS_MODE, _GOES_ON = range(3)


@kernel
def take_modes(work: Workspace, unit: float, modes: Floats) -> int:
    """Move modes from the rest to (modes, channels, times), and return how many there were."""
    for index in range(len(modes)):
        for row in range(work.mode.size // WIDTH):
            store(work.mode, row, load(work.rest, row))
        if not _sift(work):
            return index
        _subtract(work.rest, work.mode)
        for channel in range(modes.shape[1]):
            block, lane = work.mode[channel // WIDTH], at(channel % WIDTH)
            for time in range(modes.shape[2]):
                modes[index, channel, time] = block[time, lane] * unit
    return len(modes)


@part
def _sift(work: Workspace) -> bool:
    """Turn `mode` into its own fastest mode, if it has one."""
    stopping.guess_ratios(work.ratios)
    for done in range(MOST_SIFTS):
        verdict = _judge(work)
        if verdict != _GOES_ON:
            return verdict == _IS_MODE or done > 0
        _subtract(work.mode, work.mean)
    return True


@part
def _judge(work: Workspace) -> int:
    """Find the mean envelope, and apply the stop rule to it."""
    n_steps = project(work.mode, work.projections)
    n_probes = stopping.probe_the_likeliest(work.ratios, work.probes)
    clear_mean(work)
    n_used = n_added = n_breaches = 0
    for is_first in (True, False):
        n_tiles = count_tiles(work.projections, n_steps) if is_first else 1
        for tile in range(n_tiles):
            spans, n_added = tile_spans(work.projections.places, n_steps, tile, n_tiles), 0
            for index in range(len(work.projections.directions)):
                n_added += add_direction(work, index, n_steps, spans, is_first)
                if not is_first and n_added and index % 4 == 3:
                    n_probes = stopping.drop_settled(work, n_probes, n_added, n_used)
                if not n_probes:
                    break
        if is_first:
            if not (n_used := n_added):
                return _NO_ENVELOPE
            finish_mean(work, n_used)
            stopping.estimate_ratios(work, n_used)
        n_breaches += stopping.count_breaches(work, n_probes, n_used)
        if n_breaches > stopping.UNUSUAL_SHARE * len(work.sizes):
            return _GOES_ON
        n_probes = stopping.probe_the_others(work.probes)
    return _IS_MODE


@part
def _subtract(signal: Floats, other: Floats) -> None:
    for row in range(signal.size // WIDTH):
        store(signal, row, load(signal, row) - load(other, row))
