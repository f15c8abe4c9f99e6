"""Simulated studies of each recipe's design, with or without an effect, as FIF files.

They share no code with the product's simulated patient. Patients differ in size and rhythm, and
each rhythm waxes and wanes, so that power is as skewed from trial to trial as in real EEG.
"""

from dataclasses import dataclass, field

import mne
import numpy as np
from scipy import signal

from analysis.recipes.loading import load_recipe
from analysis.report.contents import compose
from analysis.study.measuring import measure_sitting
from analysis.study.parts import PartStore
from analysis.study.sittings import Hints, find_sittings
from analysis.study.study import Study
from analysis.study.workers import Workers

MUSCLES = ["ED_R", "ECR_R", "FCU_R", "PL_R"]
MOVEMENTS = ("tip pinch", "multiple tip pinch", "hand close", "hand open")
TRUNK_TASKS = ("quiet", "imagined left", "imagined right", "executed left", "executed right")
_NINE = ["FC3", "FCz", "FC4", "C3", "Cz", "C4", "CP3", "CPz", "CP4"]


@dataclass(frozen=True)
class Design:
    blocks: tuple[dict[str, int], ...]  # trials of each condition, shuffled within a block
    task: float  # seconds
    # By condition: the electrode over a source, and how much of its rhythms' amplitude is left.
    effects: dict[str, tuple[str, float]] = field(default_factory=dict)
    pause: float = 3.0
    sfreq: float = 128.0
    emg: bool = False


DESIGNS = {
    "imagery": Design(({"left": 15, "right": 15},), 4, {"left": ("C4", 0.5), "right": ("C3", 0.5)}),
    "basketball": Design(
        ({"rest": 2}, {"MI": 5}, {"AO": 5}, {"MI+AO": 5}), 12, {"MI+AO": ("C3", 0.2)}
    ),
    "early-stroke": Design(
        ({"VOICE": 3}, {"MI after VOICE": 2}, {"VR+MI": 3}, {"MI after VR": 2}),
        45,
        {"VR+MI": ("C3", 0.2)},
    ),
    "football": Design(
        (dict.fromkeys(("rest", "V-rest", "no-LMI", "KI-LMI"), 12),),
        3.5,
        {"no-LMI": ("Cz", 0.7), "KI-LMI": ("Cz", 0.3)},
    ),
    "hand-movements": Design(
        (dict.fromkeys(MOVEMENTS, 12),),
        3.5,
        {name: (site, 2.5) for name, site in zip(MOVEMENTS, ("C3", "Cz", "C4"), strict=False)},
        pause=2.5,
        sfreq=250.0,
        emg=True,
    ),
    "trunk-bending": Design(
        tuple({f"{task} {when}": 2 for task in TRUNK_TASKS} for when in ("before", "after")),
        8,
        {f"{task} after": ("FC5", 3.0) for task in TRUNK_TASKS},
        pause=1.0,
    ),
}


def write_study(folder, recipe, patients, *, planted=True, seed=0):
    for number in range(patients):
        own = folder / f"P{number + 1:02}"
        own.mkdir(parents=True)
        raw = simulate(recipe, [seed, number], planted=planted)
        raw.save(own / f"{own.name}_raw.fif", verbose="error")
    return folder


def measured(folder, recipe, *overrides):
    """A study, without the time that drawing its report would take."""
    settings, store = load_recipe(recipe, overrides), PartStore(folder / ".parts")
    parts = [
        store.keep(sitting.label, measure_sitting(sitting, settings, Hints(), False))
        for sitting in find_sittings([folder], Hints())[0]
    ]
    assert [part.facts["left_out"] for part in parts] == [[]] * len(parts)
    return Study(settings, parts, Workers(store, lambda *_: None, cores=1, scheduler=None))


def families_of(study):
    return {
        (chapter.title, name): outcomes
        for chapter in compose(study, None, {}).chapters
        for name, outcomes in chapter.families.items()
    }


def simulate(recipe, seed, *, planted=True):
    design, random = DESIGNS[recipe], np.random.default_rng(seed)
    names, sfreq = list(load_recipe(recipe).channels) or _NINE, design.sfreq
    order = [
        str(name)
        for block in design.blocks
        for name in random.permutation([name for name, n in block.items() for _ in range(n)])
    ]
    onsets = 4 + np.arange(len(order)) * (design.task + design.pause)
    times = np.arange(round((onsets[-1] + design.task + 3) * sfreq)) / sfreq

    def noise(rows, band):
        sections = signal.butter(2, band, "bandpass", fs=sfreq, output="sos")
        values = signal.sosfilt(sections, random.standard_normal((rows, len(times))))
        return values / values.std(axis=1, keepdims=True)

    montage = mne.channels.make_standard_montage("spherical_1005")
    places = np.array([montage.get_positions()["ch_pos"][name] for name in names])
    spread = np.exp(-((places[:, None] - places) ** 2).sum(axis=2) / (2 * 0.03**2))
    sites = [n for n in ("C3", "Cz", "C4") if n in names] or ["FC5", "FC6"]
    peak = random.uniform(9.5, 11)
    rhythms = 9 * noise(len(sites), (peak - 1, peak + 1)) + 4 * noise(len(sites), (17, 24))
    rhythms *= np.exp(0.25 * noise(len(sites), (0.1, 0.6)))
    emg = 5 * noise(len(MUSCLES), (20, 0.45 * sfreq))
    delays = random.uniform(0.3, 0.7, len(order)) * design.emg
    for name, onset, delay in zip(order, onsets, delays, strict=True):
        during = (times >= onset + delay) & (times < onset + design.task)
        emg[:, during] *= 8
        if planted and name in design.effects:
            site, left = design.effects[name]
            rhythms[sites.index(site), during] *= left
    background = 5 * noise(len(names), (0.5, 4)) + 3 * noise(len(names), (1, 0.45 * sfreq))
    eeg = spread @ background + spread[:, [*map(names.index, sites)]] @ rhythms
    eeg = random.uniform(0.6, 1.3) * eeg + random.standard_normal(eeg.shape)
    muscles = MUSCLES * design.emg
    info = mne.create_info(names + muscles, sfreq, ["eeg"] * len(names) + ["emg"] * len(muscles))
    info["line_freq"] = 50
    raw = mne.io.RawArray(1e-6 * np.vstack([eeg, emg[: len(muscles)]]), info, verbose="error")
    raw.info["temp"] = delays
    return raw.set_annotations(mne.Annotations(onsets, design.task, order))
