"""Whether the rhythms fell more on the side of the head that moves the hand."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from analysis.chapters.chapter import Chapter, Listing
from analysis.chapters.sentences import clear_ones, number, plain_quantity
from analysis.measures.axes import mean_of_known
from analysis.measures.erd import hand_sites, laterality_index
from analysis.recipes.measures import Erd
from analysis.statistics.comparisons import Comparer, Samples
from analysis.study.study import Study, grand_mean, kept, mapped, picked, units_of, with_values
from foundation.channels import SIDES


def add(
    chapter: Chapter, study: Study, settings: Erd, percent: Samples, shown: Sequence[str]
) -> None:
    sides = _both_sides(study, percent)
    if not (names := [name for name in shown if name in with_values(sides)]):
        return
    lead = mapped(sides, lambda values: values[..., 0] - values[..., 1])
    leads = {f"{band} power (% change)": picked(lead, at) for at, band in enumerate(settings.bands)}
    outcomes = Comparer(settings.test).from_zero(leads, names)
    tests = chapter.test("The opposite hemisphere less the hand's own", outcomes)
    for outcome in clear_ones(study, tests)[:1]:
        assert outcome.difference
        where = "opposite to" if outcome.difference.value < 0 else "on the same side as"
        chapter.findings.append(
            f"During '{outcome.comparison}', {plain_quantity(outcome)} was lower in "
            f"the hemisphere {where} the hand than in the other."
        )
    means = mapped(sides, mean_of_known)
    listed = [
        {
            "Condition": name,
            f"{study.unit.title()}s": str(len(units_of(sides, names)[name])),
            "Band": band,
            "Opposite side (%)": number(opposite, 2),
            "Same side (%)": number(same, 2),
            "Index": f"{laterality_index(opposite, same):.2f}".replace("-", "−"),
        }
        for name in names
        for band, (opposite, same) in zip(settings.bands, grand_mean(means, name), strict=True)
    ]
    chapter.listings.append(Listing("Laterality", listed))
    chapter.tables["laterality"] = [
        {
            "patient": patient,
            "condition": name,
            "band": band,
            "opposite_percent": float(opposite),
            "same_side_percent": float(same),
            "index": float(laterality_index(opposite, same)),
        }
        for patient, own in means.items()
        for name, values in own.items()
        for band, (opposite, same) in zip(settings.bands, values, strict=True)
    ]
    chapter.method += (
        " The laterality index is (S − O)/(|S| + |O|), of the ERD on the hand's own side and on "
        "the opposite side, at C3 and C4 or else their nearest neighbours; it is positive when the "
        "opposite side falls more. With both arms at work, the affected one counts."
    )


def _both_sides(study: Study, percent: Samples) -> Samples:
    """(trials, bands, 2) of each condition that uses a hand: the opposite side, then its own."""
    hands = defaultdict(list)  # a condition's hand may differ between sessions
    for row in kept(study.trial_rows()):
        hands[row["patient"], row["condition"]].append(row["side"])
    pairs = {side: hand_sites(side, study.channels) for side in SIDES}
    places = {side: [*map(study.channels.index, pair)] for side, pair in pairs.items() if pair}
    found: dict[str, dict] = {patient: {} for patient in percent}
    for (patient, name), sides in hands.items():
        trials = zip(percent[patient][name], sides, strict=False)
        both = (values[:, places[side]] for values, side in trials if side in places)
        if own := [values for values in both if np.isfinite(values).all()]:
            found[patient][name] = np.array(own)
    return found
