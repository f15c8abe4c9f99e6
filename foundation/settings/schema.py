"""Checking a document against a pydantic model, in words that its author understands."""

from collections.abc import Callable, Iterable, Iterator
from typing import Annotated, Any, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from foundation.errors import suggest
from foundation.settings.document import Document, KeyPath, Problem, SettingsError, plain_key
from foundation.settings.library import REMOVE


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _plain_keys(cls, data: Any) -> Any:
        if data == "":  # a heading with nothing under it
            return {}
        if not isinstance(data, dict):
            return data
        values = {plain_key(key): value for key, value in data.items()}
        return {key: value for key, value in values.items() if not cls._is_unset(key, value)}

    @classmethod
    def _is_unset(cls, key: str, value: Any) -> bool:
        field = cls.model_fields.get(key)
        return bool(field and field.default is None and str(value).casefold() == REMOVE)


class Mistakes(ValueError):
    """Several problems from one validator, each with its path below the value being checked."""

    def __init__(self, found: list[tuple[KeyPath, str]]) -> None:
        super().__init__("; ".join(message for _, message in found))
        self.found = found


def raise_any(found: Iterable[tuple[KeyPath, str]]) -> None:
    if mistakes := list(found):
        raise Mistakes(mistakes)


def one_of(*choices: str) -> BeforeValidator:
    by_key = {plain_key(choice): choice for choice in choices}

    def choose(value: Any) -> str:
        if isinstance(value, str) and plain_key(value) in by_key:
            return by_key[plain_key(value)]
        raise ValueError(f"'{value}' is not known. {suggest(str(value), choices)}")

    return BeforeValidator(choose)


def format_up_to(newest: int) -> AfterValidator:
    def check(number: int) -> int:
        if not 1 <= number <= newest:
            raise ValueError(f"this release reads format {newest}. A higher one needs an upgrade.")
        return number

    return AfterValidator(check)


def _as_list(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    separator = "," if "," in value else None
    return [item.strip() for item in value.split(separator) if item.strip()]


# A list, which may also be written on one line with commas or spaces.
Names = Annotated[tuple[str, ...], BeforeValidator(_as_list)]

Model = TypeVar("Model", bound=Section)


def validate(
    model: type[Model],
    document: Document,
    *,
    context: Any = None,
    whole: Callable[[Model], Iterable[tuple[KeyPath, str]]] = lambda _: (),
) -> Model:
    """Build the model or report every problem. `whole` checks what needs a sound model."""
    result = None
    try:
        result = model.model_validate(document.values, context=context)
        found = list(whole(result))
    except ValidationError as error:
        found = list(_translate(model, error.errors()))
    problems = [Problem(document.place(path), _label(path) + text) for path, text in found]
    if result is None or problems or document.problems:
        raise SettingsError(document.problems + problems)
    return result


def _label(path: KeyPath) -> str:
    names = [part for part in path if isinstance(part, str)]
    return f"{'.'.join(names[-2:])}: " if names else ""


def _translate(model: type[Section], errors: list[ErrorDetails]) -> Iterator[tuple[KeyPath, str]]:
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
