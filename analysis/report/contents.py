"""What a report holds, in its order, and what must be known before any figure is read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from importlib import import_module
from pathlib import Path

from analysis.chapters import cleaning, data
from analysis.chapters.chapter import Chapter, Picture
from analysis.chapters.sentences import too_few
from analysis.session import head_chapter
from analysis.session import summary as session_summary
from analysis.session.findings import Findings, examine
from analysis.session.pictures import scores_picture
from analysis.study.sittings import ORIGIN_CAUTIONS
from analysis.study.study import Study
from foundation.settings.units import describe_duration
from foundation.wording import counted, listed
from records.sessions import Session

Hashes = Mapping[str, str | None]  # of each file that was read, by its path
_GENTLE_ATAR = 99e-6  # volts; docs/figures.md shows what lower limits cost
_LARGEST_HEADER = 100_000  # bytes; smaller files may be alike in different recordings


@dataclass(frozen=True)
class Contents:
    study: Study
    session: Findings | None  # if the study is one session of our own
    title: str
    subtitle: str
    cautions: list[str]
    summary: list[str]
    picture: Picture | None  # for the therapist
    chapters: list[Chapter]
    hashes: Hashes


def compose(
    study: Study, session: Session | None, hashes: Hashes, *, rescore: bool = False
) -> Contents:
    written = [
        import_module(f"analysis.chapters.{name}").write(study, settings)
        for name, settings in study.recipe.measures.chosen().items()
    ]
    chapters, inputs = [*filter(None, (*written, cleaning.write(study)))], data.write(study)
    summary = [sentence for chapter in chapters for sentence in chapter.findings[:1]]
    families = [family for chapter in chapters for family in chapter.families.values()]
    tested = any(o.p is not None and o.scope == study.scope for family in families for o in family)
    if not summary or (len(study.patients) > 1 and not tested):
        summary += [*filter(None, (too_few(study, family) for family in families))][:1]
    if any(part.facts["mirrored"] for part in study.parts):
        summary.append(
            "Patients whose left side is affected are mirrored. So for everyone, 'right' is the "
            "affected limb, and a map's left half, with C3, is the affected hemisphere."
        )
    summary = [*summary, *inputs.findings]
    cautions = [*_of_origins(study), *_of_copies(hashes), *_of_cues(study), *_of_cleaning(study)]
    picture = findings = head = None
    if session:
        findings = examine(session, study.parts[0].facts["recordings"][0], score_again=rescore)
        cautions += session_summary.cautions(findings)
        head = head_chapter.write(findings.events, findings.setup.affected)
        summary = session_summary.summary(findings, [*(head.findings if head else ()), *summary])
        picture = scores_picture(findings)
    if not picture and (drawn := [chapter for chapter in chapters if chapter.pictures]):
        picture = max(drawn, key=lambda chapter: bool(chapter.findings)).pictures.pop(0)
    heading = _session_heading(findings) if findings else (study.recipe.title, _scope(study))
    chapters = [*filter(None, (head, *chapters, inputs))]
    return Contents(study, findings, *heading, cautions, summary, picture, chapters, hashes)


def _session_heading(found: Findings) -> tuple[str, str]:
    details = found.details
    facts = (
        f"Patient {details['patient']}",
        f"{found.setup.affected} side affected",
        f"{datetime.fromisoformat(details['started']):%Y-%m-%d, %H:%M}",
        describe_duration(round(found.seconds)),
        found.status,
    )
    return details["protocol"]["title"], " · ".join(facts)


def _scope(study: Study) -> str:
    recordings = study.recordings()
    who = counted(len(study.patients), "patient") if len(study.patients) > 1 else study.patients[0]
    length = describe_duration(round(sum(recording["seconds"] for recording in recordings)))
    return " · ".join((who, counted(len(recordings), "recording"), length))


def _of_origins(study: Study) -> Iterator[str]:
    origins = study.origins
    if len(origins) > 1:
        kinds = listed("real" if origin == "live" else origin for origin in origins)
        yield f"This report pools {kinds} data, as was asked."
    elif origins[0] in ORIGIN_CAUTIONS:
        yield ORIGIN_CAUTIONS[origins[0]]


def _of_copies(hashes: Hashes) -> Iterator[str]:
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
