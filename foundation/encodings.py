"""From bytes to text, for files that do not name their encoding."""

import codecs
import locale
import re
import unicodedata
from itertools import pairwise
from pathlib import Path

from foundation.errors import UserError

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a Word or Excel file",
    b"\xd0\xcf\x11\xe0": "a Word or Excel file",
    b"{\\rtf": "a rich text (RTF) file",
    b"%PDF": "a PDF file",
}
_WESTERN_SIGNS = "\u00a0\u00ad«»°±²³µ·¼½¾×÷¡¿§©®™€£¥‘’‚“”„–—…•´ºª‰"
_USUAL_HANGUL = set("이다는을를에의가하고지한로기서사은도리자수대시인어정나아일상세요해동구운전부")
_NON_ASCII = re.compile(r"[^\x00-\x7f]+")
_EVIDENCE = 5000  # stretches of text that a code page is judged by


def decode_text(data: bytes, source: Path | str) -> str:
    """Lines end in `\\n`. A code page is taken only if no other gives text that could be meant."""
    for start, what in _NOT_TEXT.items():
        if data.startswith(start):
            raise UserError(f"{source} is {what}. Save it as plain text or CSV.")
    marked = _marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        found = None if marked else _from_code_page(data)
        if found is None:
            before = data[: error.start].decode(marked or "utf-8", errors="replace")
            line = _plain_lines(before).count("\n") + 1
            raise UserError(
                f"{source}, line {line}: cannot tell which characters are meant. Save the file "
                "again with the encoding UTF-8 (Notepad: Save as, Encoding; Excel: CSV UTF-8)."
            ) from None
        text = found
    # Files that were joined have marks in the middle, and DOS programs end theirs with Ctrl-Z.
    text = _plain_lines(text).replace("\ufeff", "").rstrip("\x1a\0")
    return unicodedata.normalize("NFC", text)  # a Mac may store an accent apart from its letter


def _plain_lines(text: str) -> str:
    return re.sub(r"\r\r?\n|\r", "\n", text) if "\r" in text else text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _from_code_page(data: bytes) -> str | None:
    own = codecs.lookup(locale.getencoding()).name
    # On a Windows PC set to another language, its own code page is what Notepad and Excel write.
    other_language = own.startswith("cp") and own not in ("cp1252", "cp950", "cp65001")
    western, simplified, traditional = (_decoded(data, p) for p in ("cp1252", "gb18030", "cp950"))
    if other_language and (text := _decoded(data, own)):
        return text
    if _is_partly_utf8(data):
        return None
    if western and _looks_western(western):
        return western
    if own not in ("gbk", "gb18030", "cp950") and _could_be_another_script(data):
        return None
    shares = [
        (_share_of_common(text, page, first, last), text)
        for text, page, first, last in (
            (simplified, "gb2312", b"\xb0\xa1", b"\xd7\xf9"),
            (traditional, "big5", b"\xa4\x40", b"\xc6\x7e"),
        )
        if text
    ]
    best = max((share for share, _ in shares), default=0)
    # Simplified Chinese comes first, and so takes a tie, unless this PC writes the traditional.
    ranked = reversed(shares) if own == "cp950" else shares
    return next((text for share, text in ranked if share == best and share >= 0.6), None)


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _is_partly_utf8(data: bytes) -> bool:
    """Two editors have saved it, or a byte was damaged: no one code page reads it rightly."""
    text = "".join(_NON_ASCII.findall(data[:1_000_000].decode("utf-8", errors="replace")))
    damaged = text.count("\ufffd")
    return len(text) - damaged > 2 * damaged


def _looks_western(text: str) -> bool:
    """Accented letters stand in words among plain ones, where Chinese gives rows of them."""
    for _, match in zip(range(_EVIDENCE), _NON_ASCII.finditer(text), strict=False):
        run = match[0].replace("\u00a0", "")
        before, after = text[: match.start()][-1:], text[match.end() : match.end() + 1]
        letters = [c for c in run if c not in _WESTERN_SIGNS]
        if not all(c.isalpha() for c in letters) or len(letters) > 3:
            return False
        if run == "£" and after.isalpha():  # Big5's Greek letters
            return False
        word = before + "".join(letters)
        if any(a.islower() and b.isupper() for a, b in pairwise(word)):
            return False
        if len(match[0]) % 2 == 0 and len(run) > 1 and not _is_western_pair(before, run, after):
            return False
    return True


def _is_western_pair(before: str, run: str, after: str) -> bool:
    """Two such bytes could as well be one Chinese character."""
    if any(c < "\u00a1" or c > "\u00ff" for c in run):  # no common one has such a byte
        return True
    if run.isalpha():
        word = (before + run + after).strip()
        letters = "".join(filter(str.isalpha, word))
        return len(letters) > len(run) and (letters[1:].islower() or letters.isupper())
    return run in ("±µ", "°±") or run[0] in "«¡¿" or run[-1] == "»"


def _could_be_another_script(data: bytes) -> bool:
    """Cyrillic and Korean bytes are Chinese characters too, but keep to a part of the table."""
    words = re.findall(rb"[\x80-\xff]+", data[:1_000_000])[:_EVIDENCE]
    if all(re.fullmatch(rb"[\xa8\xc0-\xff][\xb8\xe0-\xff]*", word) for word in words):
        return sum(map(len, set(words))) > 6  # fewer may be a Chinese name
    if not all(re.fullmatch(rb"(?:[\xb0-\xc8][\xa1-\xfe])+", word) for word in words):
        return False
    syllables = set(b"".join(words).decode("cp949"))
    usual = len(syllables & _USUAL_HANGUL)
    return len(syllables) > 20 or (usual > 1 and usual >= 0.3 * len(syllables))


def _share_of_common(text: str, page: str, first: bytes, last: bytes) -> float:
    """Both pages keep punctuation in their first rows, and frequent characters in one block."""
    characters = "".join(_NON_ASCII.findall(text[:1_000_000]))[:_EVIDENCE]
    codes = [character.encode(page, errors="ignore") for character in characters]
    common = sum(first <= code <= last or b"\xa1" <= code < b"\xa4" for code in codes)
    common += characters.count("μ") * (page == "gb2312")  # of μV; Big5 has it in those rows
    rare = sum(code > last for code in codes)  # as in people's names
    return (common + 0.6 * rare) / max(1, len(codes))
