"""The EEG before and after cleaning."""

from functools import partial

import numpy as np

from analysis.chapters.chapter import Chapter
from analysis.measures.axes import spectrum_hertz
from analysis.report.plots import Curve, curves_figure, traces_figure
from analysis.study.study import Study

_MOST_TRACES = 18


def write(study: Study) -> Chapter | None:
    used = [part for part in study.parts if part.facts["conditions"]]
    spectra = [own for part in used if (own := part.array("cleaning.spectra")) is not None]
    if not spectra:
        return None
    example = next(part for part in used if part.facts["cleaned_channels"])
    traces, channels = example.array("cleaning.traces"), example.facts["cleaned_channels"]
    assert traces is not None
    rows = np.sort(np.argsort(-np.abs(traces[0] - traces[1]).max(axis=1))[:_MOST_TRACES])
    hertz, (before, after) = spectrum_hertz(study.recipe), np.mean(spectra, axis=0)
    curves = {"": {"after": Curve(hertz, after), "before": Curve(hertz, before)}}
    names = [channels[row] for row in rows]
    chapter, facts = Chapter("Cleaning"), example.facts
    removed = 1 - after.sum() / before.sum()
    chapter.notes.append(f"Cleaning removed {removed:.0%} of the power in the trials.")
    draw = partial(traces_figure, traces[0, rows], traces[1, rows], names, facts["sfreq"])
    chapter.show(draw, "Traces before and after", f"Where most was removed from {facts['label']}.")
    chapter.show(
        partial(curves_figure, curves, ("Frequency (Hz)", "Power (µV²/Hz)"), log=True),
        "Spectra before and after",
        "The mean over channels and trials. A cleaner takes some of the EEG with it.",
    )
    chapter.tables["cleaning"] = [
        {"hertz": float(at), "before_uv2_hz": float(one), "after_uv2_hz": float(other)}
        for at, one, other in zip(hertz, before, after, strict=True)
    ]
    return chapter
