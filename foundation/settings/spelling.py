"""YAML as Word, Notepad and a Chinese keyboard spell it, made plain.

Only marks that stand where YAML's own would are changed. Text for the patient keeps its
punctuation, and every line keeps its number.
"""

import math
import re

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\f]")
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f]")
_ODD_BREAKS = re.compile("[\v\x85\u2028\u2029]")
_FENCE = re.compile(r"(?m)^```\w* *$")  # copied with an example

_STRAIGHT = r"""(?:"(?:[^"\\]|\\.)*+"|'(?:[^']|'')*+')"""
# Word may curl one end only, or both the same way.
_CURLY = (
    r"""(?:[“”„＂][^“”„＂"\n]*+[“”＂"]|"[^“”„"\n]*+”|«[^«»\n]*+»|"""
    r"""[‘’‚＇](?:[^‘’‚＇'\n]|(?<=\w)[’'](?=\w)|’’)*+[‘’＇']|'[^‘’'\n]*+’)"""
)
# Explorer's "Copy as path" puts double quotes around backslashes, which YAML takes for escapes.
_WINDOWS_PATH = r'"(?:[A-Za-z]:|\.\.?|\\\\[\w.-]+)\\[^\\"\n][^"\n]*+"'
_QUOTED = rf"(?:{_WINDOWS_PATH}|{_CURLY})"
_LINE_END = r"(?=[ \u3000]*+(?:\n|\Z)|[ \u3000]++[#＃])"
_NAME = r"""[^\s:：#＃"'“‘{\[｛［][^\n:：#＃"{\[｛［]{0,200}"""

_BULLETS = re.compile(r"(?:(?:-|[–—•·－])(?:[ \u3000]+|(?=\n)))*+")
_KEY = re.compile(
    rf"(?:({_QUOTED})|({_STRAIGHT}|{_NAME}(?::(?!\s){_NAME})??(?=:(?:\s|\Z))|{_NAME}))"
    r"[ \u3000]*+([:：])([ \u3000]*+)"
)
_ANCHOR = re.compile(r"&[\w-]+ *")
_QUOTED_VALUE = re.compile(_QUOTED + _LINE_END)
_STRAIGHT_VALUE = re.compile(_STRAIGHT, re.DOTALL)
# In Chinese text, 【 and 】 also mark a heading.
_OPENS = re.compile(
    rf"[{{\[]|(?:[｛［][^\n]*?[｝］}}\]]|[｛［]|【[^\n】,，、]*+[,，、][^\n]*?】){_LINE_END}"
)
_REST_OF_LINE = re.compile(r"[^\n]*")
_INDENT = re.compile(" *")

_BRACKETS = dict(zip("{[｛［【}]｝］】", "{[{[[}]}]]", strict=True))
_SOFT = ";；，、"  # these part items too, but also stand in text
_BETWEEN = re.compile(r"(?:\s++|(?<=\s)#[^\n]*+)++")
_QUOTED_ITEM = re.compile(rf"{_QUOTED}(?=\s*+[,:：{_SOFT}}}\]｝］】])")
_KEY_IN_BRACKETS = re.compile(r"(?:(?! #)[^\n:：,{}\[\]｝])++")
_NEXT_KEY = r" *+(?:[A-Za-z][A-Za-z0-9_ -]{0,60}+[:：]|[\w -]{1,60}+[:：] *+[\d{｛])"
_VALUE_IN_BRACKETS = re.compile(
    rf"(?:(?<=\d),(?=\d)(?![\w -]{{1,60}}[:：])|(?! #|[{_SOFT}]{_NEXT_KEY})[^\n,{{}}\[\]｝])++"
)
_ITEM = re.compile(rf"(?:(?! #)[^\n,{{}}\[\]］】{_SOFT}])++")
_ITEM_AMONG_COMMAS = re.compile(r"(?:(?! #|(?<=[!-~])，[ -~])[^\n,{}\[\]］])++")
_HAS_COMMAS = re.compile(r"[^,\[\]］】]{0,2000}+,")


def plain_yaml(text: str, tab_width: int) -> str:
    text = _ODD_BREAKS.sub("\n", _ODD_SPACES.sub(" ", _INVISIBLE.sub("", text)))
    text = _FENCE.sub("", text)
    text = re.sub(
        r"(?m)^[ \t\u3000]+", lambda m: m[0].replace("\u3000", "  ").expandtabs(tab_width), text
    )
    return _Speller(text.replace("\t", " ")).run()


class _Speller:
    def __init__(self, text: str) -> None:
        self._text = text
        self._at = 0
        self._out: list[str] = []
        self._text_below = math.inf  # lines that are indented further go on with a text

    def run(self) -> str:
        while self._at < len(self._text):
            self._line()
            self._copy(_REST_OF_LINE)
            self._swap(self._peek())
        return "".join(self._out)

    def _line(self) -> None:
        indent = len(self._copy(_INDENT))
        if self._peek() in ("\n", "") or indent > self._text_below:
            return
        self._text_below = math.inf
        if self._comment() or self._text.startswith(("---", "%"), self._at):
            return
        bullets = self._take(_BULLETS)
        self._out.append(re.sub(r"\S", "-", bullets).replace("\u3000", " "))
        if self._key(in_list=bool(bullets)):
            self._value(indent + len(bullets))
        else:
            self._value(indent if bullets else indent - 1)

    def _comment(self) -> bool:
        if self._peek() == "＃":
            self._swap("#")
            return True
        return self._peek() == "#"

    def _key(self, *, in_list: bool) -> bool:
        match = _KEY.match(self._text, self._at)
        if match is None:
            return False
        quoted, name, colon, gap = match.groups()
        after = self._text[match.end() : match.end() + 2]
        if name and not (colon == ":" and (gap or after[:1] in ("\n", ""))):
            # `- 注意：放松`, `10:30`, `C:\x` and `http://x` are text.
            is_text = in_list and (colon == ":" or not re.fullmatch("[A-Za-z_ -]+", name))
            if colon == ":":
                is_text |= bool(re.fullmatch(r"(.* )?(\d+|[A-Z])", name)) or after == "//"
            if is_text:
                return False
        self._out.append(f"{_requoted(quoted) if quoted else name}: ")
        self._at = match.end()
        return True

    def _value(self, column: int) -> None:
        self._copy(_ANCHOR)
        if self._peek() in ("\n", "") or self._comment():
            return
        if quoted := self._take(_QUOTED_VALUE):
            self._out.append(_requoted(quoted))
        elif _OPENS.match(self._text, self._at):
            self._brackets()
        elif not self._copy(_STRAIGHT_VALUE):
            self._text_below = column
            self._out.append(re.sub(r"\s[#＃]", " #", self._take(_REST_OF_LINE), count=1))

    def _brackets(self) -> None:
        reading: list[re.Pattern[str]] = []  # for each open bracket, what its next text is
        while sign := self._peek():
            if gap := self._take(_BETWEEN):
                self._out.append(gap.replace("\u3000", " "))
            elif sign in _BRACKETS and not (sign == "【" and reading and self._is_heading()):
                self._swap(_BRACKETS[sign])
                if _BRACKETS[sign] in "}]":
                    reading.pop()
                    if not reading:
                        return
                else:
                    reading.append(self._first_text(_BRACKETS[sign]))
            elif sign in "," + _SOFT:
                self._swap(",")
                if reading[-1] is _VALUE_IN_BRACKETS:
                    reading[-1] = _KEY_IN_BRACKETS
            elif sign in ":：" and reading[-1] is _KEY_IN_BRACKETS:
                self._swap(": ")
                reading[-1] = _VALUE_IN_BRACKETS
            else:
                self._text_in_brackets(reading[-1])

    def _is_heading(self) -> bool:
        return not re.match("【[^\n】]*[,，、]", self._text[self._at : self._at + 500])

    def _first_text(self, bracket: str) -> re.Pattern[str]:
        if bracket == "{":
            return _KEY_IN_BRACKETS
        return _ITEM_AMONG_COMMAS if _HAS_COMMAS.match(self._text, self._at) else _ITEM

    def _text_in_brackets(self, pattern: re.Pattern[str]) -> None:
        if quoted := self._take(_QUOTED_ITEM):
            self._out.append(_requoted(quoted))
        elif not (self._copy(_ANCHOR) or self._copy(_STRAIGHT_VALUE)):
            text = self._take(pattern)
            # PyYAML would end the text at a decimal comma or a question mark.
            cut = re.search(r".[,?]", text) and ": " not in text and self._peek() != "\n"
            self._out.append(_requoted(f"'{text.strip()}'") + " " if cut else text)
            if not text:
                self._swap(self._peek())

    def _peek(self) -> str:
        return self._text[self._at : self._at + 1]

    def _take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self._text, self._at)
        self._at = match.end() if match else self._at
        return match[0] if match else ""

    def _copy(self, pattern: re.Pattern[str]) -> str:
        self._out.append(self._take(pattern))
        return self._out[-1]

    def _swap(self, plain: str) -> None:
        self._out.append(plain)
        self._at += 1


def _requoted(quoted: str) -> str:
    inside = quoted[1:-1].replace("’’", "’").replace("'", "''")
    return f"'{inside}'"
