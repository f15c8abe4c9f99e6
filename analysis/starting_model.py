"""Rebuilds the model that the EEG feedback starts from.

python -m analysis.starting_model FOLDER [--out FILE] [--without PERSON]...

FOLDER holds people of PhysioNet's EEG Motor Movement/Imagery Dataset, as S001/S001R04.edf.
"""

import argparse
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import mne
import numpy as np

from bci.eeg.features import Recentring
from bci.eeg.pattern import BUILT_IN, FORMAT, Pattern
from bci.eeg.screening import usual_covariances
from bci.eeg.spectra import SLOW, band_covariances
from foundation.channels import mirrored_channel, scalp_name
from foundation.errors import UserError
from foundation.signals import Floats
from foundation.text_files import write_atomically

CREDIT = (
    "Averages computed from the EEG Motor Movement/Imagery Dataset: Schalk, McFarland, "
    "Hinterberger, Birbaumer and Wolpaw 2004, IEEE Trans Biomed Eng 51:1034; on PhysioNet "
    "(Goldberger et al. 2000), under the Open Data Commons Attribution License 1.0."
)
NAMES = tuple(f"{row}{place}" for row in ("FC", "C", "CP") for place in "531z246")
SFREQ = 160
_CUES = dict.fromkeys((4, 8, 12), ("rest", "left", "right")) | dict.fromkeys(
    (6, 10, 14), ("rest", "fists", "feet")
)
_TRIAL, _REACTION = 4.1, 0.5  # seconds
# In seconds of the patient's own effort. People differ far more in the feet than in the hand.
_WEIGHTS = {"left hand": 14.0, "feet": 5.0}
# Each limb's tasks, and whether left and right are swapped.
_TASKS = {
    "left hand": (("left", False), ("right", True), ("fists", False), ("fists", True)),
    "feet": (("feet", False), ("feet", True)),
}

Summary = tuple[Floats, dict[str, Floats]]  # a person's usual covariances, and each limb's change


def read_run(file: Path, names: Iterable[str] = NAMES) -> tuple[Floats, mne.Annotations]:
    """(channels, times) in volts, without the zeros that many runs end in."""
    raw = mne.io.read_raw_edf(file, verbose="error")
    if raw.info["sfreq"] != SFREQ:
        raise UserError(f"{file} is not sampled at {SFREQ} Hz. Leave this person out.")
    present = [scalp_name(label) for label in raw.ch_names]
    volts = raw.get_data([present.index(name) for name in names])
    return volts[:, : np.flatnonzero(volts.any(axis=0))[-1] + 1], raw.annotations


def cued_trials(person: Path) -> Iterator[tuple[str, float, Floats]]:
    """Each whole trial's task, about how many seconds into the day it began, and its samples."""
    length = round(_TRIAL * SFREQ)
    for run, tasks in sorted(_CUES.items()):
        if (file := person / f"{person.name}R{run:02}.edf").is_file():
            volts, cues = read_run(file)
            for onset, code in zip(cues.onset, cues.description, strict=True):
                if (trial := volts[:, round(onset * SFREQ) :][:, :length]).shape[1] == length:
                    yield tasks[int(code[1])], 125 * run + onset, trial


def summarise(person: Path) -> Summary:
    windows: dict[str, list[Floats]] = {}
    for task, _, trial in cued_trials(person):
        found = band_covariances(trial[:, round(_REACTION * SFREQ) :], SFREQ)
        windows.setdefault(task, []).append(found[:, :SLOW])
    if len(windows) < 5:
        raise UserError(
            f"{person} lacks runs of imagery. It needs one of 4, 8, 12, and of 6, 10, 14."
        )
    usual = usual_covariances(np.array([rest.mean(axis=0) for rest in windows["rest"]]))
    mirror = [NAMES.index(mirrored_channel(name)) for name in NAMES]

    def change(task: str, mirrored: bool) -> Floats:
        order = np.array(mirror if mirrored else range(len(NAMES)))
        rest, effort = (
            np.concatenate(windows[one])[..., order[:, None], order] for one in ("rest", task)
        )
        space = Recentring(usual[:, order[:, None], order])
        return space.mean(effort) - space.mean(rest)

    changes = {limb: np.mean([change(*one) for one in tasks], 0) for limb, tasks in _TASKS.items()}
    both_ways = usual + usual[:, np.c_[mirror], mirror]
    return both_ways / np.einsum("bii->b", both_ways)[:, None, None], changes


def starting_model(people: dict[str, Summary]) -> dict[str, Any]:
    """Every person counts alike."""
    space = Recentring(np.mean([usual for usual, _ in people.values()], axis=0))
    model: dict[str, Any] = {"format": FORMAT, "credit": CREDIT, "people": list(people)}
    for limb in _TASKS:
        change = np.mean([changes[limb] for _, changes in people.values()], axis=0)
        model[limb] = Pattern.of_change(NAMES, space, change, _WEIGHTS[limb]).to_json()
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, default=BUILT_IN)
    parser.add_argument("--without", action="append", default=[], metavar="PERSON")
    options = parser.parse_args()
    found = {path.name: path for path in sorted(options.folder.glob("S[0-9][0-9][0-9]"))}
    if unknown := sorted(set(options.without) - set(found)):
        parser.error(f"{options.folder} has no {', '.join(unknown)} to leave out")
    if not (people := [path for name, path in found.items() if name not in options.without]):
        parser.error(f"{options.folder} holds no person's folder, such as S001")
    try:
        model = starting_model({path.name: summarise(path) for path in people})
        write_atomically(options.out, json.dumps(model) + "\n")
    except (UserError, OSError) as error:
        parser.error(str(error))
    print(options.out)


if __name__ == "__main__":
    main()
