"""From paths to reports: finding the sittings, measuring them, and writing up each study."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path

from analysis.recipes.loading import WITH_CUES, WITHOUT_CUES, load_recipe
from analysis.recipes.schema import Recipe
from analysis.report.contents import Contents, compose
from analysis.report.files import write_index, write_report
from analysis.study.measuring import measure_sitting
from analysis.study.parts import PartStore
from analysis.study.sittings import Hints, LeftOut, Sitting, find_sittings
from analysis.study.study import Study
from analysis.study.workers import Job, Progress, Workers
from foundation.errors import UserError, explaining
from foundation.wording import counted
from records.bids.layout import DESCRIPTION
from records.sessions import open_session

_PARTS = ".parts"
_MOST_REASONS = 8


@dataclass(frozen=True)
class Request:
    recipe: str | None = None  # by default each session's own
    overrides: Sequence[str] = ()
    hints: Hints = field(default_factory=Hints)
    out: Path | None = None
    pool: bool = False  # whether simulated, replayed and real data may be analysed together
    quick: bool = False  # without the networks, as someone is waiting
    rescore: bool = False  # whether to check one session's scores against its raw samples
    cores: int | None = None
    scheduler: str | None = None


@dataclass(frozen=True)
class Written:
    report: Path
    sentences: list[str]


def analyse(paths: Sequence[Path], request: Request, progress: Progress) -> Written:
    sittings, left_out = find_sittings(paths, request.hints)
    groups: dict[tuple[str, str], list[Sitting]] = defaultdict(list)
    for_others = WITH_CUES if request.hints.events else WITHOUT_CUES
    for sitting in sittings:
        origin: str = "pooled" if request.pool else sitting.origin
        groups[request.recipe or sitting.recipe or for_others, origin].append(sitting)
    recipes = _recipes(groups, request, left_out)
    if not recipes:
        raise UserError(_nothing_read(left_out))
    if request.rescore and [sitting.is_session for sitting in sittings] != [True]:
        raise UserError("--rescore checks one session. Give that session's folder alone.")
    out = (request.out or _beside(paths, sittings)).absolute()
    store = PartStore(out / _PARTS)
    studies: dict[str, Contents] = {}
    with explaining(f"Cannot write to {out}", "Choose --out."):
        with closing(Workers(store, progress, request.cores, request.scheduler)) as workers:
            for (name, origin), members in groups.items():
                if name in recipes and (
                    found := _study(members, recipes[name], request, workers, left_out)
                ):
                    studies[_folder_name(name, origin, list(studies))] = found
        if not studies:
            store.forget_used()
            raise UserError(_nothing_read(left_out))
        written = _write(studies, left_out, out, progress)
    store.forget_unused()
    if len(sittings) == 1:
        store.forget_used()  # there is nothing that a later run could add to
    return written


def _recipes(
    groups: dict[tuple[str, str], list[Sitting]], request: Request, left_out: list[LeftOut]
) -> dict[str, Recipe]:
    recipes = {}
    for (name, _), members in groups.items():
        try:
            recipes[name] = load_recipe(name, request.overrides)
        except UserError as error:
            if request.recipe or request.overrides:
                raise
            reason = f"Its protocol's recipe cannot be used; choose one with --recipe. {error}"
            left_out += [LeftOut(str(sitting.paths[0]), reason) for sitting in members]
    return recipes


def _study(
    sittings: Sequence[Sitting],
    recipe: Recipe,
    request: Request,
    workers: Workers,
    left_out: list[LeftOut],
) -> Contents | None:
    aligned = recipe.align_hemispheres and len({sitting.patient for sitting in sittings}) > 1
    jobs, asked = [], [recipe.model_dump(mode="json"), asdict(request.hints)]
    hashes: dict[str, str | None] = {}
    for sitting in sittings:
        own = {str(file): _digest(file) for file in sitting.files}
        mirrored = aligned and sitting.affected == "left"
        key = [own, asdict(sitting), *asked, mirrored]
        arguments = partial(tuple, (sitting, recipe, request.hints, mirrored))
        jobs.append(Job(key, measure_sitting, arguments))
        hashes |= own
    parts = workers.run("Measuring", jobs)
    left_out += [LeftOut(**entry) for part in parts for entry in part.facts["left_out"]]
    if not (read := [part for part in parts if part.facts["recordings"]]):
        return None
    alone = len(sittings) == 1 and sittings[0].is_session
    session = open_session(sittings[0].paths[0]) if alone else None
    return compose(
        Study(recipe, read, workers, request.quick), session, hashes, rescore=request.rescore
    )


def _write(
    studies: dict[str, Contents], left_out: list[LeftOut], out: Path, progress: Progress
) -> Written:
    missed = [f"Left out: {_with_its_path(entry)}" for entry in left_out]
    if len(studies) == 1:
        (contents,) = studies.values()
        report = write_report(contents, left_out, out, progress)
        return Written(report, [*contents.cautions, *missed, *contents.summary])
    for name, contents in studies.items():
        write_report(contents, [], out / name, progress)
    told = [f"{counted(len(studies), 'report')}, by recipe and origin: {', '.join(studies)}."]
    return Written(write_index(studies, left_out, out), missed + told)


def _beside(paths: Sequence[Path], sittings: Sequence[Sitting]) -> Path:
    if len(sittings) == 1 and sittings[0].is_session and _is_within(paths, sittings[0].paths[0]):
        return sittings[0].paths[0]
    first, *others = (path.absolute() for path in paths)
    if others:
        shared = (folder for folder in first.parents if _is_within(others, folder))
        return next(shared, first.parent) / "analysis"
    if first.is_file():
        return first.with_name(f"{first.name.partition('.')[0]}-analysis")
    return first / ("derivatives/ideomotor" if (first / DESCRIPTION).is_file() else "analysis")


def _is_within(paths: Sequence[Path], folder: Path) -> bool:
    return all(path.resolve().is_relative_to(folder.resolve()) for path in paths)


def _folder_name(recipe: str, origin: str, taken: Sequence[str]) -> str:
    name = Path(recipe).stem + f"-{origin}" * (origin != "live")
    return name + f"-{len(taken) + 1}" * (name.casefold() in map(str.casefold, taken))


def _digest(file: Path) -> str | None:
    try:
        with file.open("rb") as opened:
            return hashlib.file_digest(opened, "sha256").hexdigest()
    except OSError:
        return None  # reading it will fail too, and say why


def _with_its_path(entry: LeftOut) -> str:
    named = Path(entry.path).name in entry.reason
    return entry.reason if named else f"{entry.path}: {entry.reason}"


def _nothing_read(left_out: Sequence[LeftOut]) -> str:
    lines = [_with_its_path(entry) for entry in left_out[:_MOST_REASONS]]
    more = len(left_out) - len(lines)
    return "\n".join(lines + [f"And {more} more could not be read."] * bool(more))
