"""From a built-in name or a path to a checked recipe."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from analysis.recipes.measures import Measure
from analysis.recipes.schema import Recipe
from analysis.recipes.values import describe_span
from foundation.settings.document import KeyPath
from foundation.settings.library import Library
from foundation.settings.schema import validate

RECIPES = Library("recipe", Path(__file__).parent / "builtin")
# The recipes that are used where none is named.
FOR_SESSIONS, WITH_CUES, WITHOUT_CUES = "training", "imagery", "resting"


def load_recipe(name: str | Path, overrides: Iterable[str] = ()) -> Recipe:
    return validate(Recipe, RECIPES.load(name, overrides), whole=_mistakes)


def check_recipe(name: str | None) -> None:
    """Before a session, so that a protocol's mistake here is not first met after it."""
    if name and name.casefold() not in RECIPES.names():
        load_recipe(name)


def _mistakes(recipe: Recipe) -> Iterator[tuple[KeyPath, str]]:
    trials, chosen = recipe.trials, recipe.measures.chosen()
    if not chosen:
        yield ("measures",), "nothing is measured. Add a line such as 'band_power:' below this one."
    if recipe.filter[1] > 0.45 * recipe.rate:
        yield ("filter",), f"a rate of {recipe.rate:g} Hz cannot hold this. Raise 'rate'."
    if trials.task and trials.epochs and trials.epochs > trials.task[1] - trials.task[0]:
        yield ("trials", "epochs"), "an epoch is longer than the task. Shorten it."
    for name in {"erd", "time_frequency"} & set(chosen) if not trials.baseline else ():
        yield ("measures", name), "this needs a line such as 'baseline: -2 to -0.5 s' in 'trials'."
    for at, (name, members) in enumerate(recipe.groups.items()):
        for later in (member for member in members if member in list(recipe.groups)[at:]):
            yield ("groups", name), f"'{later}' is a group. Define it above this line."
    for name, settings in chosen.items():
        for contrast in (settings.compare or ()) if isinstance(settings, Measure) else ():
            classes = [member for one in contrast for member in set(recipe.members(one))]
            if len(set(classes)) < len(classes):
                yield ("measures", name, "compare"), f"{' and '.join(contrast)} overlap. Part them."
    passed = describe_span(recipe.filter, "Hz")
    for path, (low, high) in recipe.measures.all_bands().items():
        if low < recipe.filter[0] or high > recipe.filter[1]:
            yield ("measures", *path), f"'filter' passes only {passed}. Widen it."
    decoding = recipe.measures.decoding
    for name, (start, end) in (decoding.windows if decoding else {}).items():
        if trials.epochs or not trials.task or start < trials.task[0] or end > trials.task[1]:
            yield (
                ("measures", "decoding", "windows", name),
                "a window must lie within 'trials.task', which must not be cut into epochs.",
            )
