"""Quantities as people write them: `3 s`, `2 min`, `180 Hz`, `20%`. Inside, all is SI."""

import re
import unicodedata
from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

MAX_SECONDS = 12 * 3600
ANY_TEXT = {"type": ["string", "number"]}  # as JSON Schema; other readers take `5` for a number

_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|[.,]\d+)"
_SECONDS = {
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds", "毫秒"), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "秒", "秒钟"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "分", "分钟"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "小时"), 3600.0),
}
_VOLTS = {
    **dict.fromkeys(("v", "volt", "volts", "伏"), 1.0),
    **dict.fromkeys(("mv", "millivolt", "millivolts", "毫伏"), 1e-3),
    **dict.fromkeys(("uv", "μv", "microvolt", "microvolts", "微伏"), 1e-6),
    **dict.fromkeys(("nv", "nanovolt", "nanovolts"), 1e-9),
}
_HERTZ = {"hz": 1.0, "hertz": 1.0, "赫": 1.0, "赫兹": 1.0, "khz": 1000.0}
_ANSWERS = {"是": "yes", "开": "yes", "否": "no", "关": "no"}
_UP_TO = r"\s+to\s+|(?<=[^e\s])\s*(?:[-‐–—−~〜到至]+|\.{2,3})\s*"
_LONGEST = 100  # characters of a quantity


def _tidy(value: Any) -> str:
    # A Chinese keyboard types its own full stop for a decimal point.
    text = unicodedata.normalize("NFKC", str(value)[: _LONGEST + 1]).replace("。", ".")
    return "?" if len(text) > _LONGEST else text.strip().casefold()


def plain_number(text: str, *, whole: bool) -> str:
    """`１０`, `0,5` and `−1` as Python spells them. Whatever is no bare number stays as it is."""
    match = re.fullmatch(rf"([-−–+]?){_NUMBER}", _tidy(text))
    if match is None:
        return text
    sign, digits = match.groups()
    if whole and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
        raise ValueError(f"'{text}' can be read in two ways. Write it without the separator.")
    _number(digits)
    return ("-" if sign.strip("+") else "") + digits.replace(",", ".")


def yes_or_no(text: str) -> str:
    return _ANSWERS.get(text, _tidy(text))


def _number(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise ValueError(f"'{text}' can be read in two ways. Write {whole} or {decimal}.")
    return float(text.replace(",", "."))


def _quantity(value: Any, units: dict[str, float], example: str) -> float:
    text = _tidy(value).removeprefix("+")
    term = _NUMBER + r"\s*([^\W\d]+)(?:\.(?!\d))?\s*"
    if re.fullmatch(_NUMBER, text):
        raise ValueError(f"'{value}' needs a unit. Write '{text} {example.split()[1]}'.")
    terms = re.findall(term, text)
    if re.sub(term, "", text) or not terms or any(unit not in units for _, unit in terms):
        raise ValueError(f"cannot read '{value}'. Write a number and its unit, as in {example}.")
    sizes = [units[unit] for _, unit in terms]
    if any(first <= second for first, second in pairwise(sizes)):  # `2 s 3 s` is no sum
        raise ValueError(f"cannot read '{value}'. Write one value, as in {example}.")
    return sum(_number(number) * units[unit] for number, unit in terms)


def seconds(value: Any) -> float:
    if re.fullmatch(r"\d+:\d+", _tidy(value)):
        first, second = (int(part) for part in _tidy(value).split(":"))
        raise ValueError(f"'{value}' could be hours or minutes. Write '{first} min {second} s'.")
    text = re.sub(r"^(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)$", r"\1 h \2 min \3 s", _tidy(value))
    text = re.sub(r"^(\d+):([0-5]\d) ?min$", r"\1 min \2 s", text)
    result = _quantity(value if text == _tidy(value) else text, _SECONDS, "3 s or 2 min")
    if result > MAX_SECONDS:
        raise ValueError(f"'{value}' is too long. Use 12 h or less.")
    return round(result, 6)


def hertz(value: Any) -> float:
    result = _quantity(value, _HERTZ, "50 Hz")
    if not 0 < result <= 100_000:
        raise ValueError(f"'{value}' is out of range. Use more than 0 Hz and at most 100 kHz.")
    return result


def volts(value: Any) -> float:
    result = _quantity(value, _VOLTS, "20 uV")
    if result > 1000:
        raise ValueError(f"'{value}' is out of range. Use 1000 V or less.")
    return result


def volts_per(unit: str) -> float | None:
    """Volts in one of a channel's units, or None if that is not a voltage that we know."""
    return _VOLTS.get(_tidy(unit))


def share(value: Any) -> float:
    match = re.fullmatch(_NUMBER + r"\s*(%?)", _tidy(value))
    result = _number(match[1]) / (100 if match[2] else 1) if match else -1
    if not 0 <= result <= 1:
        raise ValueError(f"cannot use '{value}'. Write a share from 0% to 100%, as in 20%.")
    return result


def _span(read: Callable[[Any], float]) -> Callable[[Any], tuple[float, float]]:
    def read_span(value: Any) -> tuple[float, float]:
        low, *rest = re.split(_UP_TO, _tidy(value), maxsplit=1)
        if not rest:
            return read(value), read(value)
        if re.fullmatch(_NUMBER, low):  # '2 to 3 s' shares its unit
            low += re.sub(r"^[\d.,]+", "", rest[0])
        if read(low) > read(rest[0]):
            raise ValueError(f"'{value}' runs backwards. Put the smaller value first.")
        return read(low), read(rest[0])

    return read_span


def _written(unit: str) -> PlainSerializer:
    def write(value: float | tuple[float, float]) -> str:
        ends = dict.fromkeys(value) if isinstance(value, tuple) else (value,)
        return " to ".join(f"{end:.12g} {unit}" for end in ends)

    return PlainSerializer(write)


def _with_unit(description: str) -> WithJsonSchema:
    pattern = r"\d.*[^\d\s.,]"
    return WithJsonSchema({"type": "string", "pattern": pattern, "description": description})


def describe_duration(total: float) -> str:
    minutes, rest = divmod(round(total, 1), 60)
    parts = [f"{minutes:.0f} min"] if minutes else []
    return " ".join([*parts, f"{rest:.3g} s"] if rest or not minutes else parts)


_DURATION = _with_unit("A duration, such as 3 s or 2 min")
_FREQUENCY = _with_unit("A frequency, such as 180 Hz")
_SPAN = _with_unit("A value or a range with its unit, as in 2 to 3 s")
_SHARE = WithJsonSchema(ANY_TEXT | {"description": "A share, such as 20% or 0.2"})

Duration = Annotated[float, PlainValidator(seconds), _written("s"), _DURATION]
DurationSpan = Annotated[tuple[float, float], PlainValidator(_span(seconds)), _written("s"), _SPAN]
Frequency = Annotated[float, PlainValidator(hertz), _written("Hz"), _FREQUENCY]
Band = Annotated[tuple[float, float], PlainValidator(_span(hertz)), _written("Hz"), _SPAN]
Voltage = Annotated[float, PlainValidator(volts), _written("V")]
Share = Annotated[float, PlainValidator(share), _SHARE]
