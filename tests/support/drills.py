"""Protocols cut down to their scored part, so that many trials run quickly."""


def emg_drill(shots):
    """Changes to `demo`."""
    removed = [f"conditions.shot.phases.{name}=none" for name in ("bend", "raise", "throw")]
    return (
        *removed,
        "conditions.shot.phases.prepare.lasts=0.1 s",
        "conditions.shot.phases.result.lasts=0.2 s",
        f"blocks.shots.trials.shot={shots}",
    )


def eeg_drill(kicks, more=4):
    """Changes to `football`."""
    brief = "phases={prepare: {lasts: 1 s}, strike: {lasts: 0.5 s}, result: {lasts: 2.5 s}}"
    return (
        *(f"conditions.{name}.{brief}" for name in ("imagine", "watch", "kick")),
        "blocks.calibration={opening: none, break_after: 1 s}",
        f"blocks.more-calibration={{trials: {{imagine: {more}, watch: {more}}}, break_after: 1 s}}",
        f"blocks.kicks={{opening: none, closing: none, trials: {{kick: {kicks}}}}}",
    )
