"""Taking patients out of text.

No list could hold every name that a log may have, so nothing is searched for. Instead, only what
stands in the program's own source is let through, and the rest becomes an ellipsis.
"""

import ast
import re
import sysconfig
from collections.abc import Iterable
from functools import cache
from itertools import groupby
from pathlib import Path

_GAP = "…"
_ROOT = Path(__file__).parents[2]
_PACKAGES = (
    "analysis",
    "assets",
    "bci",
    "devices",
    "foundation",
    "game",
    "ideomotor",
    "protocols",
    "records",
)
_SHORTEST_PHRASE = 12  # characters
_FRAME = re.compile(r'[\s|]*File "(?P<path>.+\.py)", line (?P<line>\d{1,6}),? in (?P<name>\S+)')
_HARMLESS = re.compile(
    r"^[\s|]*([a-z_]+\.)*[A-Z][A-Za-z]*(Error|Exception|Warning)\b:?|\[(Errno|WinError) \d{1,5}\]"
    r"|Traceback \(most recent call last\):|DLL load failed|No module named|Permission denied"
    r"|No such file or directory|No space left on device|Windows fatal exception:|access violation"
    r"|Fatal Python error:|Segmentation fault|^:[a-z:]+\((warning|error|fatal)\):"
)


def screened_log(text: str) -> str:
    lines = text.splitlines()
    # A library's messages are let through too, if a traceback leads into it.
    frames = filter(None, map(_FRAME.match, lines))
    passed = {source[0] for frame in frames if (source := _source(frame["path"]))}
    own = {path for name in _PACKAGES for path in (_ROOT / name).rglob("*.py")}
    phrases = [each for path in own | passed for each in _phrases(path) if each in text]
    # An indented line quotes the source, which its frame names already.
    kept = (_line(line, phrases) for line in lines if _FRAME.match(line) or line[:4].strip())
    return "\n".join(line for line, _ in groupby(kept))


def screened_name(name: str, personal: str) -> str:
    """Of a device, which may be called after its owner. `personal` is text that names people."""
    personal = personal.casefold()
    words = set(re.findall(r"[^\W_]+", personal))

    def screen(word: re.Match[str]) -> str:
        folded = word[0].casefold()
        # Chinese has no spaces between its words.
        pairs = re.findall(r"(?=([\u3400-\u9fff]{2}))", folded)
        pieces = {folded, *re.findall(r"[a-z0-9]+", folded)}
        return _GAP if pieces & words or any(pair in personal for pair in pairs) else word[0]

    without_owner = re.sub(r"[^(]+(?=['’]s\b|的)|(?<= von | del )[^)]+|(?<= de )[^)]+", _GAP, name)
    return re.sub(r"[^\W_]+", screen, without_owner)


def _line(line: str, phrases: Iterable[str]) -> str:
    if frame := _FRAME.match(line):
        if (source := _source(frame["path"])) is None:
            return f'  File "{_GAP}"'
        defined = f"def {frame['name']}(" in _text(source[0]) or frame["name"] == "<module>"
        return (
            f'  File "{source[1]}", line {frame["line"]}, in {frame["name"] if defined else _GAP}'
        )
    spans = [found.span() for found in _HARMLESS.finditer(line)]
    spans += [(start, start + len(each)) for each in phrases if (start := line.find(each)) >= 0]
    shown = {place for span in spans for place in range(*span)}
    parts = (
        (through, "".join(line[place] for place in places))
        for through, places in groupby(range(len(line)), shown.__contains__)
    )
    return "".join(part if through else re.sub(r"\S(.*\S)?", _GAP, part) for through, part in parts)


@cache
def _source(named: str) -> tuple[Path, str] | None:
    """A file of the installation, and its path there."""
    path = Path(named)
    libraries = [Path(sysconfig.get_path(kind)) for kind in ("purelib", "stdlib")]
    roots = [(_ROOT / name, _ROOT) for name in _PACKAGES] + [(each, each) for each in libraries]
    for folder, root in roots:
        if path.is_relative_to(folder) and ".." not in path.parts and path.is_file():
            return path, path.relative_to(root).as_posix()
    return None


@cache
def _text(source: Path) -> str:
    return source.read_text("utf-8", "replace")


@cache
def _phrases(source: Path) -> frozenset[str]:
    """Each has several words, so that no name or ID is one by chance."""
    nodes = ast.walk(ast.parse(source.read_bytes()))
    texts = (n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str))
    return frozenset(t for t in texts if len(t) >= _SHORTEST_PHRASE and len(t.split()) > 1)
