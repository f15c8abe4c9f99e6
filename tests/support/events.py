"""Events made by hand. A test gives only the fields that matter to it."""

from foundation.events import Opening, PhaseCue, Result, TrialCue

_ATTEMPT = {"trial": 1, "attempt": 1, "block": "b", "condition": "c", "measure": None}


def opening(**given):
    empty = {name: {} for name in ("montage", "signals", "scoring", "thresholds")}
    task = {"limb": None, "site": [], "stimulus": "", "decoder": None, "assessment": None}
    return Opening(**{"origin": "live", "affected": "left", "mains": [50]} | empty | task | given)


def trial_cue(**given):
    usual = {"onset": 0.0, "side": "both", "active": True, "windows": [], "ends": 1e12}
    usual |= {"ends_block": False, "may_repeat": False, "repeats_left": 0}
    return TrialCue(**_ATTEMPT | usual | given)


def phase_cue(**given):
    usual = {"phase": "p", "due": 0.0, "duration": 1.0, "scene": "black", "movement": "ready"}
    usual |= {"patient": "rests", "limb": None, "side": "both", "eyes_closed": False}
    return PhaseCue(**_ATTEMPT | usual | {"vibrate": None, "analyse": True} | given)


def result(**given):
    usual = {"onset": 0.0, "origin": "simulated", "valid": True, "repeat": False}
    return Result(**_ATTEMPT | usual | given)
