"""The columns of a patient list: the headings that name each, and how its cells are read."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, get_args

from foundation.appearance import SkinTone
from foundation.errors import UserError
from records.clinical_scores import SCALES, Scale


def _plain(text: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def _choice(**spellings: str) -> Callable[[str], str]:
    known = {word: name for name, words in spellings.items() for word in (name, *words.split())}

    def read(text: str) -> str:
        if _plain(text) not in known:
            raise UserError(f"'{text}' is not known. Write {' or '.join(spellings)}.")
        return known[_plain(text)]

    return read


def _number(text: str, unit: str = "") -> float:
    tidy = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
    match = re.fullmatch(rf"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d\d?)?) *(?:{unit})?", tidy)
    if not match or len(tidy) > 30:
        raise UserError(f"'{text}' is not a number.")
    return float(match[1].replace(",", "."))  # no value here reaches the thousands


def _whole(text: str, unit: str) -> int:
    if (number := _number(text, unit)) % 1:
        raise UserError(f"'{text}' is not a whole number.")
    return int(number)


def _stage(text: str) -> int:
    bare = re.sub(r"(?i)^stage *| *[期级]$", "", unicodedata.normalize("NFKC", text)).casefold()
    numerals = ("i", "ii", "iii", "iv", "v", "vi")
    return numerals.index(bare) + 1 if bare in numerals else _whole(bare, "")


def _language(text: str) -> str:
    names = dict.fromkeys(("english", "英语", "英文"), "en")
    names |= dict.fromkeys(("chinese", "mandarin", "中文", "汉语", "普通话"), "zh")
    return names.get(_plain(text), text.casefold().replace("_", "-"))


def _score(scale: Scale, text: str) -> float:
    return scale.check(_number(text, rf"/ *{scale.highest}|分|points?"))


@dataclass(frozen=True)
class Column:
    heading: str
    also: str = ""  # other headings, without spaces or punctuation
    read: Callable[[str], Any] = str


def _score_column(key: str, also: str) -> Column:
    return Column(SCALES[key].title, also, partial(_score, SCALES[key]))


def _fugl_meyer(parts: str) -> str:
    names = ("fuglmeyer", "fma", "fm")
    return " ".join(f"{name}{part} {part}{name}" for name in names for part in parts.split())


# A bare "side" is left out: in a stroke list it is as often that of the lesion.
COLUMNS = {
    "id": Column("ID", "patient patientid pseudonym subject subjectid code 编号 患者编号 編號"),
    "affected": Column(
        "Affected side",
        "affected sideaffected pareticside hemiplegicside weakside 患侧 偏瘫侧 患側",
        _choice(left="l lt 左 左侧 左側", right="r rt 右 右侧 右側"),
    ),
    "brunnstrom": Column("Brunnstrom stage", "brunnstrom brunnstrom分期 分期", _stage),
    "stroke_date": Column(
        "Date of stroke", "strokedate stroke onset dateofonset 发病日期 卒中日期"
    ),
    "posture": Column(
        "Posture",
        "position 体位",
        _choice(lying="supine bed inbed 卧位", sitting="seated 坐位", standing="站位"),
    ),
    "language": Column("Language", "语言", _language),
    "sex": Column("Sex", "gender 性别", _choice(female="f woman 女", male="m man 男")),
    "age": Column("Age", "年龄", partial(_whole, unit="y|yrs?|years?|岁")),
    "skin": Column("Skin tone", "skin 肤色", _choice(**dict.fromkeys(get_args(SkinTone), ""))),
    "text_shift": Column("Text shift", "", partial(_whole, unit="°|degrees?")),
    "notes": Column("Notes", "note comment comments remarks 备注 備註"),
    "assessed": Column("Assessed on", "assessed assessmentdate dateofassessment 评估日期"),
    "fugl_meyer_arm": _score_column(
        "fugl_meyer_arm", _fugl_meyer("arm ue ul upperextremity upperlimb 上肢")
    ),
    "fugl_meyer_leg": _score_column(
        "fugl_meyer_leg", _fugl_meyer("leg le ll lowerextremity lowerlimb 下肢")
    ),
    "fugl_meyer_motor": _score_column("fugl_meyer_motor", _fugl_meyer("motor total")),
    "mmse": _score_column("mmse", "minimental"),
    "pain": _score_column("pain", "painscore painvas painnrs vas nrs 疼痛"),
}
DATES = ("stroke_date", "assessed")
LOOKS = ("sex", "age", "skin")  # those that belong to the patient's `Appearance`

_KEYS = {
    name: key
    for key, column in COLUMNS.items()
    for name in (_plain(column.heading), *column.also.split())
}
_UNCLEAR = dict.fromkeys(
    ("fuglmeyer", "fma", "fm"), "'Fugl-Meyer arm', 'Fugl-Meyer leg' or 'Fugl-Meyer motor total'"
) | {"side": "'Affected side' if it is the body's weak side, or 'Lesion side' if not"}


def _spellings(heading: str) -> tuple[str, str]:
    """In full, and without a remark such as (0-66)."""
    return _plain(heading), _plain(re.sub(r"[(（\[].*", "", heading))


def column_named(heading: str) -> str | None:
    return next((_KEYS[name] for name in _spellings(heading) if name in _KEYS), None)


def clearer_heading(heading: str) -> str | None:
    """What to call a column whose heading could mean several of ours."""
    return None if column_named(heading) else _UNCLEAR.get(_spellings(heading)[1])
