"""What went into the analysis, what was rejected and why, and how it was prepared."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from analysis.chapters.chapter import Chapter, Listing, Row, cells_of
from analysis.recipes.schema import Recipe, Step
from analysis.recipes.values import describe_span
from analysis.study.measuring import NOT_DRAWN
from analysis.study.study import Study, kept
from analysis.trials.preparation import FEWEST_FOR_AVERAGE
from foundation.wording import counted, listed

_TRIAL_COLUMNS = ("patient", "file", "trial", "condition", "epochs", "rejected_epochs", "emg_onset")
_ZEROS = {
    "cue": "the start of its task",
    "emg onset": "the onset of its EMG, where the envelope first stayed 3 SD above rest for 150 ms",
    "start of the recording": "the start of its recording",
}


def write(study: Study) -> Chapter:
    trials, chapter = list(study.trial_rows()), Chapter("The data")
    used = len(kept(trials))
    rejected = [row for row in trials if row["reason"] not in ("", NOT_DRAWN)]
    undrawn = len(trials) - used - len(rejected)
    uncued = study.recipe.trials.zero == "start of the recording"
    chapter.findings.append(
        f"The EEG of {used} of {counted(len(trials), 'recording' if uncued else 'trial')} was "
        "analysed"
        + f"; {len(rejected)} {'was' if len(rejected) == 1 else 'were'} rejected" * bool(rejected)
        + f"; {undrawn} more were not drawn" * bool(undrawn)
        + "."
    )
    if len(rejected) > used:
        chapter.findings.append(f"The commonest reason: {_commonest_reason(rejected)}.")
    chapter.findings += _who_counts(study)
    chapter.notes += [*_notes(study), *_absent(study)]
    quality = [
        {"patient": part.facts["patient"], "file": recording["file"], **channel}
        for part in study.parts
        for recording in part.facts["recordings"]
        for channel in recording["quality"]
    ]
    unusable = [channel for channel in quality if not channel["usable"]]
    who = ("patient", "file")[len(study.patients) == 1 :] * (len({t["file"] for t in trials}) > 1)
    if {channel["signal"] for channel in quality} == {"EMG"}:
        chapter.findings = ["No EEG was recorded."]
    chapter.listings += [
        Listing("Trials by condition", list(_by_condition(study, trials))),
        Listing("Rejected trials", cells_of(rejected, *who, "trial", "condition", "reason"), True),
        Listing("Rejected channels", cells_of(unusable, *who, "channel", "verdict"), True),
        Listing("Recordings", list(_sittings(study)) * (len(study.parts) > 1), True),
    ]
    chapter.tables["signal_quality"] = quality
    chapter.tables["trials_used"] = [
        {key: row.get(key) for key in _TRIAL_COLUMNS}
        | {"used": row["row"] is not None, "reason": row["reason"]}
        for row in trials
    ]
    chapter.method = " ".join(_method(study)) if used else ""
    return chapter


def _commonest_reason(rejected: list[dict[str, Any]]) -> str:
    reasons = (re.sub(r"\d+ µV peak.*", "too large a signal", row["reason"]) for row in rejected)
    return Counter(reasons).most_common(1)[0][0]


def _who_counts(study: Study) -> Iterator[str]:
    used = {part.facts["patient"] for part in study.parts if part.facts["conditions"]}
    if used and (without := [patient for patient in study.patients if patient not in used]):
        yield f"No EEG of {listed(without)} could be used."
    if joined := [part.facts for part in study.parts if len(part.facts["recordings"]) > 1]:
        whose = joined[0]["patient"] if len(joined) == 1 else "each patient"
        yield f"The files of {whose} were joined, as one person's runs of the same task."


def _absent(study: Study) -> Iterator[str]:
    """What the recipe asks for in vain, as a misspelt name would otherwise pass unseen."""
    if not study.conditions:
        return
    recipe, erd = study.recipe, study.recipe.measures.erd
    named = [*recipe.named_conditions(), *((erd.relative_to, *(erd.minimum or ())) if erd else ())]
    known = {None, *study.conditions, *recipe.groups}
    if absent := [name for name in dict.fromkeys(named) if name not in known]:
        yield f"The recipe also names {listed(map(repr, absent))}, with no clean trial here."
    if sites := [site for site in recipe.sites if site not in study.channels]:
        yield f"With no usable {listed(sites)}, tests and curves are at {listed(study.sites)}."
    if len({frozenset(p.facts["channels"]) for p in study.parts if p.facts["channels"]}) > 1:
        yield (
            "The sittings differ in their usable channels. A channel's mean is over those that "
            "have it, and a mean over channels is over each sitting's own."
        )


def _notes(study: Study) -> Iterator[str]:
    files: dict[str, list[str]] = {}
    for part in study.parts:
        for recording in part.facts["recordings"]:
            for note in recording["notes"]:
                files.setdefault(note, []).append(recording["file"])
    for note, names in files.items():
        yield f"{names[0]}{f' and {len(names) - 1} more' * (len(names) > 1)}: {note}"
    unknown = {part.facts["patient"] for part in study.parts if not part.facts["affected"]}
    if unknown and len(study.patients) > 1 and study.recipe.align_hemispheres:
        yield (
            f"The affected side of {counted(len(unknown), 'patient')} is not known, so their "
            "hemispheres are as recorded."
        )


def _by_condition(study: Study, trials: list[dict[str, Any]]) -> Iterator[Row]:
    for name in study.in_order(row["condition"] for row in trials):
        own = [row for row in trials if row["condition"] == name]
        used = kept(own)
        cells = {"Condition": name, "Trials": len(own), "Analysed": len(used)}
        if len(study.patients) > 1:
            cells["Patients"] = len({row["patient"] for row in used})
        if study.recipe.trials.epochs:
            cells["Epochs"] = sum(row["epochs"] for row in used)
            cells["Rejected epochs"] = sum(row["rejected_epochs"] for row in used)
        yield {key: str(value) for key, value in cells.items()}


def _sittings(study: Study) -> Iterator[Row]:
    for facts in (part.facts for part in study.parts):
        counts = Counter(row["condition"] for row in kept(facts["trials"]))
        yield {
            "Patient": facts["patient"],
            "Affected": (facts["affected"] or "not known") + ", mirrored" * facts["mirrored"],
            "Recording": facts["label"],
            "Origin": facts["origin"],
            "Channels": str(len(facts["channels"])),
            "Trials": ", ".join(f"{n} {counts[n]}" for n in study.conditions if counts[n]),
        }


def _method(study: Study) -> Iterator[str]:
    recipe, trials = study.recipe, study.recipe.trials
    used = [part.facts for part in study.parts if part.facts["channels"]]
    rates = sorted({facts["sfreq"] for facts in used})
    passed = (recipe.filter[0], min(recipe.filter[1], 0.45 * rates[0]))
    yield (
        f"The EEG ({counted(len(study.channels), 'usable channel')}) was analysed at "
        f"{listed(f'{rate:g}' for rate in rates)} Hz, after a zero-phase Butterworth filter of "
        f"order {recipe.filter_order} from {describe_span(passed, 'Hz')}, with notches for mains."
    )
    if steps := list(_cleaning(recipe)):
        yield f"Before any folds were made, it was cleaned by {listed(steps)}."
    counts = [recording["channels"] for recording in study.recordings() if recording["channels"]]
    if recipe.reference == "average" and max(counts) >= FEWEST_FOR_AVERAGE:
        small = sum(count < FEWEST_FOR_AVERAGE for count in counts)
        but = f", but for {counted(small, 'recording')} with fewer than {FEWEST_FOR_AVERAGE}"
        yield f"It was referred to the average of the usable channels{but * bool(small)}."
    else:
        yield "Its reference stayed as recorded."
    task = describe_span(trials.task, "s") if trials.task else "for as long as it lasted"
    cut = f", in epochs of {trials.epochs:g} s" if trials.epochs else ""
    yield f"Each trial was taken from {_ZEROS[trials.zero]}, {task}{cut}."
    limit = trials.reject_above
    large = f", or above {1e6 * limit:.0f} µV peak to peak," if limit else ""
    yield f"{'Epochs' if trials.epochs else 'Trials'} with missing samples{large} were rejected."
    if trials.draw:
        yield f"At most {trials.draw} trials of each condition were drawn, with seed {recipe.seed}."


def _cleaning(recipe: Recipe) -> Iterator[str]:
    clean = recipe.clean
    names = {
        "muscle": "MEMD-CCA for muscle",
        "movement": "a second MEMD for movement",
        "eyes": "wavelet-corrected ICA for the eyes",
    }
    if atar := clean.atar:
        names["atar"] = f"ATAR (β = {atar.beta:g}, {1e6 * atar.k1:g} to {1e6 * atar.k2:g} µV)"
    for key, step in clean:
        if step is not None:
            only = f" in {listed(step.only)}" if isinstance(step, Step) and step.only else ""
            yield names[key] + only + " (as published)" * getattr(step, "as_published", False)
