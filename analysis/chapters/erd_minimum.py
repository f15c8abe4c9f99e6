"""How deep the ERD's time course goes, and how soon (Wang et al. 2023)."""

from collections import defaultdict

import numpy as np

from analysis.chapters.chapter import Chapter, Listing, Row
from analysis.chapters.sentences import number
from analysis.measures.axes import curve_times, mean_of_known
from analysis.recipes.measures import Erd
from analysis.statistics.comparisons import Comparer, Samples
from analysis.statistics.outcome import ACROSS_PATIENTS
from analysis.study.study import Study
from foundation.signals import Floats

# Each column, its words, and whether a difference in it means anything.
_QUANTITIES = {
    "minimum_percent": ("minimum (%)", True),
    "to_common_depth_s": ("time to the shallower minimum (s)", True),
    # The second condition has this depth only at its luckiest moment, and the first either gets
    # there sooner or is left out. So the first wins even if the two are alike.
    "to_second_minimum_s": ("time to the second's minimum (s)", False),
}


def add(chapter: Chapter, study: Study, settings: Erd, courses: Samples) -> None:
    assert settings.minimum
    times = curve_times(study.recipe)
    sites = [site for site in settings.minimum_at if site in study.channels]
    task = (times >= 0) & (times <= (study.recipe.trials.task or (0, np.inf))[1])
    found: dict[tuple[str, str], dict[str, list[Row]]] = defaultdict(dict)
    for patient, own in courses.items():
        for site in sites if set(settings.minimum) <= set(own) else ():
            pair = np.array([own[n][:, task, study.channels.index(site)] for n in settings.minimum])
            for band, curves in zip(settings.bands, pair.swapaxes(0, 1), strict=True):
                if np.isfinite(curves).any(axis=1).all():
                    found[band, site][patient] = _depths(curves, times[task])
    if not found:
        return
    chapter.tables["erd_minimum"] = [
        {"patient": patient, "condition": name, "band": band, "channel": site, **row}
        for (band, site), own in found.items()
        for patient, pair in own.items()
        for name, row in zip(settings.minimum, pair, strict=True)
    ]
    listed, tests = [], []
    for (band, site), patients in found.items():
        for column, (words, trusted) in _QUANTITIES.items():
            values = np.array([[row[column] for row in pair] for pair in patients.values()])
            means = dict(zip(settings.minimum, map(number, mean_of_known(values)), strict=True))
            listed.append({"Quantity": f"{band} at {site}: {words}", **means})
            change = values[:, 0] - values[:, 1]
            outcome = Comparer(settings.test).paired(change[np.isfinite(change)])
            what = (listed[-1]["Quantity"], " vs ".join(settings.minimum))
            tests.append(outcome.about(ACROSS_PATIENTS, "patient", *what, trusted=trusted))
    chapter.listings.append(Listing("The time course's minimum", listed))
    if len(study.patients) > 1:
        chapter.test("Depth and speed of the fall", tests)
    chapter.method += (
        " Minima are those of each patient's mean time course. The time to reach the second "
        "condition's minimum favours the first even where they are alike, so the time that each "
        "takes to reach the shallower of the two minima is tested beside it."
    )


def _depths(curves: Floats, times: Floats) -> list[Row]:
    minima = np.nanmin(curves, axis=1)

    def first_time(curve: Floats, depth: float) -> float:
        reached = curve <= depth
        return float(times[reached.argmax()]) if reached.any() else np.nan

    return [
        {
            "minimum_percent": float(minimum),
            "to_common_depth_s": first_time(curve, minima.max()),
            "to_second_minimum_s": first_time(curve, minima[1]),
        }
        for curve, minimum in zip(curves, minima, strict=True)
    ]
