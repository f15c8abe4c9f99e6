"""Checking a document against a pydantic model, in words that its author understands."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from difflib import get_close_matches
from functools import cache
from itertools import islice
from typing import Annotated, Any, NamedTuple, Self, TypeVar, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from foundation.errors import UserError, suggest
from foundation.settings.document import (
    MOST_PROBLEMS,
    Document,
    KeyPath,
    Problem,
    SettingsError,
    plain_key,
)
from foundation.settings.library import REMOVE
from foundation.settings.units import ANY_TEXT, plain_number, yes_or_no

_NULL = ("null", "~")  # as programs write an empty value
UNSET = (REMOVE, *_NULL)
MAX_NAMES = 2000  # in one list
_ENOUGH = 2 * MOST_PROBLEMS  # advice is slow to work out, so the search ends here
Found = Iterator[tuple[KeyPath, str]]  # mistakes, each with its path


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _plain_keys(cls, data: Any) -> Any:
        if data in ("", *_NULL):  # a heading with nothing under it
            return {}
        if not isinstance(data, dict):
            return data
        values = {plain_key(key): value for key, value in data.items()}
        return {key: value for key, value in values.items() if not cls._is_unset(key, value)}

    @classmethod
    def _is_unset(cls, key: str, value: Any) -> bool:
        field = cls.model_fields.get(key)
        if not (field and field.default is None and isinstance(value, str)):
            return False
        is_heading = _model_in(field.annotation) is not None
        return value.casefold() in ((REMOVE,) if is_heading else UNSET)

    @field_validator("*", mode="before")
    @classmethod
    def _plain_values(cls, value: Any, info: ValidationInfo) -> Any:
        annotation = cls.model_fields[info.field_name or ""].annotation
        if value in ("", *_NULL) and get_origin(annotation) is dict:
            return {}
        kind = _kind_of_value(annotation)
        if kind not in (bool, int, float):
            return value
        read = yes_or_no if kind is bool else lambda text: plain_number(text, whole=kind is int)
        if isinstance(value, dict):
            return {k: read(v) if isinstance(v, str) else v for k, v in value.items()}
        if isinstance(value, list):
            return [read(item) if isinstance(item, str) else item for item in value]
        return read(value) if isinstance(value, str) else value

    @model_validator(mode="after")
    def _without_mistakes(self) -> Self:
        raise_any(self._mistakes())
        return self

    def _mistakes(self) -> Found:
        """For a subclass to find those that lie between settings which are each sound."""
        return iter(())


def _kind_of_value(annotation: Any) -> Any:
    """`int` for `int | None`, `tuple[int, ...]` and `dict[str, int]`."""
    if inner := get_args(annotation):
        return _kind_of_value(inner[get_origin(annotation) is dict])
    return annotation


class Mistakes(ValueError):
    """Several problems from one validator, each with its path below the value being checked."""

    def __init__(self, found: list[tuple[KeyPath, str]]) -> None:
        super().__init__("; ".join(message for _, message in found))
        self.found = found


def raise_any(found: Iterable[tuple[KeyPath, str]]) -> None:
    if mistakes := list(islice(found, _ENOUGH)):
        raise Mistakes(mistakes)


class OneOf:
    """Reads a choice in any spelling. An editor can ask it for the choices."""

    def __init__(self, choices: Iterable[str] | Callable[[], Iterable[str]]) -> None:
        """A function is for choices that are not known yet, and is read only as far as needed."""
        self._choices = choices if callable(choices) else lambda: choices

    @property
    def choices(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._choices()))

    def __call__(self, value: Any) -> str:
        key = plain_key(value) if isinstance(value, str) else None
        for choice in self._choices():
            if _key_of_choice(choice) == key:
                return choice
        raise ValueError(f"'{value}' is not known. {suggest(str(value), self.choices)}")


_key_of_choice = cache(plain_key)


def one_of(*choices: str) -> BeforeValidator:
    return BeforeValidator(OneOf(choices))


class _PartName(OneOf):
    def __init__(self, parts: Mapping[str, object]) -> None:
        super().__init__(parts)
        self._parts = parts

    def __call__(self, value: Any) -> str:
        name = super().__call__(value)
        try:
            self._parts[name]
        except UserError as error:  # a broken addition, reported at the line that names it
            raise ValueError(str(error)) from None
        return name


def name_in(catalogue: Mapping[str, object]) -> BeforeValidator:
    return BeforeValidator(_PartName(catalogue))


def format_up_to(newest: int) -> AfterValidator:
    def check(number: int) -> int:
        if not 1 <= number <= newest:
            raise ValueError(f"this release reads format {newest}. A higher one needs an upgrade.")
        return number

    return AfterValidator(check)


def _as_list(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    items = re.split(r"[,;，；、\n]", value.strip())
    if len(items) == 1 or "\n" in value:
        items = [name for item in items for name in item.split()]
    if len(items) > MAX_NAMES:
        raise ValueError(f"this has {len(items):,} names. Use {MAX_NAMES:,} or fewer.")
    return [item.strip() for item in items if item.strip()]


# A list, which may also be written on one line with commas or spaces.
Names = Annotated[
    tuple[str, ...],
    BeforeValidator(_as_list),
    WithJsonSchema({"type": ["string", "array"], "items": ANY_TEXT}),
]


class Fault(NamedTuple):
    setting: KeyPath  # the whole setting that holds a mistake, or a line that is no setting
    names: set[str]  # the settings that it may stand for


Model = TypeVar("Model", bound=Section)


def validate(
    model: type[Model],
    document: Document,
    *,
    context: Any = None,
    whole: Callable[[Model], Iterable[tuple[KeyPath, str]]] = lambda _: (),
    despite: Callable[[list[Fault]], Iterable[tuple[KeyPath, str]]] = lambda _: (),
) -> Model:
    """Build the model or report every problem.

    `whole` checks what needs a sound model, and `despite` what can still be checked without one.
    """
    result = None
    try:
        result = model.model_validate(document.values, context=context)
        found = list(islice(whole(result), _ENOUGH))
    except ValidationError as error:
        found = list(_translate(model, error.errors()))
        if len(found) < _ENOUGH:
            found += islice(despite([_fault(model, path) for path, _ in found]), _ENOUGH)
    problems = [Problem(document.place(path), _label(path) + text) for path, text in found]
    if result is None or problems or document.problems:
        raise SettingsError(document.problems + problems)
    return result


def validate_part(model: type[Model], values: Any) -> Model:
    """For a validator that chooses the model of a section by what the section says."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        raise Mistakes(list(_translate(model, error.errors()))) from None


def _fault(model: type[BaseModel], path: KeyPath) -> Fault:
    """`path` may lead into a setting, as to one name in a list."""
    inner: type[BaseModel] | None = model
    depth = 0
    while inner and depth < len(path):
        field = inner.model_fields.get(str(path[depth]))
        if field is None:
            meant = get_close_matches(str(path[depth]), inner.model_fields)
            return Fault(path[: depth + 1], {str(path[depth]), *meant})
        setting, inner = path[: depth + 1], _model_in(field.annotation)
        depth += 2 if get_origin(field.annotation) is dict else 1  # past the user's own name
    return Fault(setting, {str(setting[-1])}) if path else Fault((), set(model.model_fields))


def _label(path: KeyPath) -> str:
    names = [part for part in path if isinstance(part, str)]
    return f"{'.'.join(names[-2:])}: " if names else ""


def _translate(model: type[Section], errors: list[ErrorDetails]) -> Found:
    errors = errors[:_ENOUGH]
    hints = {
        error["loc"]: suggest(str(error["loc"][-1]), _fields_at(model, error["loc"][:-1]))
        for error in errors
        if error["type"] == "extra_forbidden"
    }
    for error in errors:
        path = tuple(part for part in error["loc"] if part != "[key]")
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, Mistakes):
            yield from (((*path, *below), text) for below, text in cause.found)
        elif error["type"] == "extra_forbidden":
            yield path, f"there is no such setting. {hints[path]}"
        elif error["type"] == "missing":
            misspelt = any(
                at[:-1] == path[:-1] and f"'{path[-1]}'?" in hint for at, hint in hints.items()
            )
            if not misspelt:
                yield path[:-1], f"'{path[-1]}' is missing. Add a line '{path[-1]}: ...'."
        else:
            yield path, str(cause) if cause else _wording(error)


def _wording(error: ErrorDetails) -> str:
    kind, limits, value = error["type"], error.get("ctx", {}), error["input"]
    found = f"'{value}'" if isinstance(value, str | int | float) else "a list or a section"
    if kind.startswith("int_"):
        return f"expected a whole number, such as 5, and found {found}."
    if kind.startswith("float_") or kind == "finite_number":
        return f"expected a number, such as 0.5, and found {found}."
    if kind in ("tuple_type", "list_type"):
        return "expected a list. Write it as [first, second]."
    if kind.startswith("bool_"):
        return f"expected yes or no, and found {found}."
    if kind in ("model_type", "dict_type"):
        return "expected indented lines of the form 'name: value' below this one."
    if kind == "string_type":
        return "expected one line of text. Put quotes around text that holds a colon or brackets."
    if kind in ("too_short", "string_too_short"):
        return "this is empty. Fill it in."
    if kind == "greater_than_equal":
        return f"{found} is too small. Use {limits['ge']} or more."
    if kind == "greater_than":
        return f"{found} is too small. Use more than {limits['gt']}."
    if kind == "less_than_equal":
        return f"{found} is too large. Use {limits['le']} or less."
    return f"{error['msg']}; found {found}."


def _fields_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    for part in path:
        # Parts that are not fields are the user's own names, or places in a list.
        if part in model.model_fields:
            model = _model_in(model.model_fields[str(part)].annotation) or model
    return list(model.model_fields)


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
