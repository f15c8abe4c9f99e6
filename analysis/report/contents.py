"""What a report holds, in its order."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from importlib import import_module

from analysis.chapters.chapter import Chapter, Picture
from analysis.chapters.sentences import too_few
from analysis.report.cautions import cautions_of
from analysis.session import summary as session_summary
from analysis.session.findings import Findings, examine
from analysis.session.pictures import scores_picture
from analysis.study.study import Study
from foundation.settings.units import describe_duration
from foundation.wording import counted
from records.sessions import Session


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
    hashes: Mapping[str, str | None]


def compose(
    study: Study,
    session: Session | None,
    hashes: Mapping[str, str | None],
    *,
    rescore: bool = False,
) -> Contents:
    names = [*study.recipe.measures.chosen(), "cleaning", "data"]
    written = (import_module(f"analysis.chapters.{name}").write(study) for name in names)
    *chapters, data = filter(None, written)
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
    summary = [*summary, *data.findings]
    cautions, picture, findings = cautions_of(study, hashes), None, None
    if session:
        findings = examine(session, study.parts[0].facts["recordings"][0], score_again=rescore)
        cautions += session_summary.cautions(findings)
        summary = session_summary.summary(findings, summary)
        picture = scores_picture(findings)
    if not picture and (drawn := [chapter for chapter in chapters if chapter.pictures]):
        picture = max(drawn, key=lambda chapter: bool(chapter.findings)).pictures.pop(0)
    heading = _session_heading(findings) if findings else (study.recipe.title, _scope(study))
    return Contents(
        study, findings, *heading, cautions, summary, picture, [*chapters, data], hashes
    )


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
