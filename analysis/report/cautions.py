"""What must be known of a study before any of its figures is read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from analysis.report.framing import ORIGIN_CAUTIONS
from analysis.study.study import Study
from foundation.wording import counted, listed

_GENTLE_ATAR = 99e-6  # volts; docs/figures.md shows what lower limits cost
_LARGEST_HEADER = 100_000  # bytes; smaller files may be alike in different recordings


def cautions_of(study: Study, hashes: Mapping[str, str | None]) -> list[str]:
    return [*_of_origins(study), *_of_copies(hashes), *_of_cues(study), *_of_cleaning(study)]


def _of_origins(study: Study) -> Iterator[str]:
    origins = study.origins
    if len(origins) > 1:
        kinds = listed("real" if origin == "live" else origin for origin in origins)
        yield f"This report pools {kinds} data, as was asked."
    elif origins[0] in ORIGIN_CAUTIONS:
        yield ORIGIN_CAUTIONS[origins[0]]


def _of_copies(hashes: Mapping[str, str | None]) -> Iterator[str]:
    paths = defaultdict(list)
    for path, digest in hashes.items():
        if digest and Path(path).stat().st_size > _LARGEST_HEADER:
            paths[digest].append(path)
    if copies := [(copy, first) for first, *others in paths.values() for copy in others]:
        more = f", and there are {len(copies)} copies in all" * (len(copies) > 1)
        yield (
            f"{' is a copy of '.join(copies[0])}{more}. Each is counted, which makes the tests "
            "too sure. Remove the copies."
        )


def _of_cues(study: Study) -> Iterator[str]:
    recordings = study.recordings()
    if unused := next((recording for recording in recordings if recording["advice"]), None):
        yield f"The events of {unused['file']} were not used. {unused['advice']}"
    first, *others = (recording["lacking_events"] for recording in recordings)
    if lacking := [event for event in first if all(event in own for own in others)]:
        yield f"No recording has {listed(map(repr, lacking))}. Check --events."
    named = study.recipe.named_conditions()
    if named and study.conditions and not set(named) & set(study.conditions):
        yield (
            f"The recipe names none of these conditions: {listed(map(repr, study.conditions))}. "
            "Check that it is the right one."
        )
    if count := sum(recording["overlapping"] for recording in recordings):
        yield (
            f"{counted(count, 'trial')} began, with any baseline, before the previous task was "
            "over, so the two are mixed. Check 'trials.baseline' and 'trials.task'."
        )


def _of_cleaning(study: Study) -> Iterator[str]:
    if any(getattr(step, "only", ()) for _, step in study.recipe.clean):
        yield "Some conditions were cleaned and others not, which alone can make them differ."
    if (atar := study.recipe.clean.atar) and atar.k1 < _GENTLE_ATAR and study.conditions:
        yield (
            "At limits this low, ATAR also removes the EEG's own rhythms, and can turn a fall into "
            "a rise. Check any finding without it: --set clean.atar=none."
        )
