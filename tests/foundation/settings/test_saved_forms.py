"""Protocols, rigs and recipes, in the forms in which people type and save them."""

import json
import re

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from analysis.recipes.loading import RECIPES, load_recipe
from devices.rig import RIGS, load_rig
from foundation.errors import UserError
from foundation.settings.parsing import read_document
from protocols.loading import PROTOCOLS, load_protocol
from tests.support.sessions import write

CLEAN = """\
title: "Open and close: café"
signals:
  eeg: [C3, Cz, C4]
scoring: {success_rate: 0.75, carry_over: no}
conditions:
  close-fist:
    show: hand
    using: affected hand
    phases:
      prepare: {lasts: 2.5 to 3 s, say: Ready?}
      close:
        lasts: 1 min 30 s  # the long one
        patient: imagines
        say: 'Now: a fist.'
        text: 注意：握拳，不要动。
blocks:
  training:
    trials: {close-fist: 10}
    repeat: 3
    analyse: no
questions:
  tired:
    ask: Are you tired?
    answers:
      - 不累：很好
      - Very
"""


def tabbed(text):
    return re.sub(r"(?m)^(  )+", lambda match: "\t" * (len(match[0]) // 2), text)


def full_width_colons(text):
    return re.sub(r"(?m)^( *[\w-]+):( |$)", r"\1：", text)


def capitals(text):
    settings = r"(?m)^(title|signals|scoring|blocks|streams|measures| +(lasts|say|repeat)):"
    return re.sub(settings, lambda match: match[0].upper(), text)


# Each takes a whole file.
FORMS = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "Word's line breaks": lambda text: text.replace("\n", "\v"),
    "empty lines": lambda text: "\n \n" + re.sub(r"(?m)^(?=\w+:)", "\t\n\n", text) + "\n\n",
    "tabs": tabbed,
    "tabs after colons": lambda text: re.sub(r"(?m)^( *\w+): ", "\\1:\t", text),
    "no space after colons": lambda text: re.sub(r"(?m)^( *[a-z_]+): (?=\w)", r"\1:", text),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "full-width spaces": lambda text: tabbed(text).replace("\t", "\u3000"),
    "full-width colons": full_width_colons,
    "invisible marks": lambda text: text.replace(":", "\u200b:\u200e"),
    "letter case": capitals,
    "a code fence": lambda text: f"```yaml\n{text}```\n",
    "JSON": lambda text: json.dumps(
        yaml.load(text.replace("Ready?", "'Ready?'"), yaml.BaseLoader), indent="\t"
    ),
}
# Each replaces one part of CLEAN.
SPELLINGS = [
    ('"Open and close: café"', "“Open and close: café”"),
    ('"Open and close: café"', "„Open and close: cafe\u0301“  # German"),
    ('"Open and close: café"', '"Open and close: café”'),
    ("'Now: a fist.'", "‘Now: a fist.’"),
    ("Ready?", "“Ready?”"),
    *(("[C3, Cz, C4]", names) for names in (
        "C3 Cz C4", "c3; CZ; c4", "C3，Cz，C4", "C3、Cz、C4", "【C3，Cz，C4】", "［C3, Cz，C4］",
        "[C3; Cz; C4]", "|\n    C3 Cz\n    C4",
    )),
    ("{success_rate: 0.75, carry_over: no}", "｛success_rate：75％，carry_over：否｝"),
    ("{success_rate: 0.75, carry_over: no}", "{Success rate:0,75; Carry-over:OFF}"),
    ("0.75, carry_over: no}", "0。75,  # on two lines\n  carry_over: False\n}"),
    *(("2.5 to 3 s", span) for span in ("2,5–3 s", "2.5～3秒", "2500 ms - 3 sec.", "2.5到3秒")),
    *(("1 min 30 s", time) for time in ("1:30 min", "0:01:30", "1,5 MIN", "1分30秒", "９０ｓ")),
    ("  # the long one", "\u3000＃ the long one"),
    *(("{close-fist: 10}", f"{{{count}}}") for count in (
        "close-fist: 010", "Close–Fist: １０", "close fist: '10'", "close-fist: 10,0",
    )),
    ("      - Very", "      •\tVery"),
    ("      - Very", "      – Very"),
    ("    repeat: 3", "\trepeat: 3"),
    ("show: hand", "show: ＨＡＮＤ"),
    ("    analyse: no", "    <<: {analyse: no, repeat: 7}\n    break_after: null\n    opening:"),
]  # fmt: skip


@pytest.fixture
def save(tmp_path):
    def saved(text, encoding="utf-8"):
        path = tmp_path / "我的 文件 (2).yaml"
        path.write_bytes(text.encode(encoding))
        return path

    return saved


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("load", "text"),
    [
        (load_protocol, CLEAN),
        (load_rig, RIGS.find("lsl").read_text("utf-8")),
        (load_recipe, RECIPES.find("imagery").read_text("utf-8")),
    ],
    ids=["protocol", "rig", "recipe"],
)
def test_each_form_gives_the_clean_files_result(save, load, text, form):
    assert load(save(FORMS[form](text))) == load(save(text))


@pytest.mark.parametrize(("usual", "typed"), SPELLINGS, ids=range(len(SPELLINGS)))
def test_each_spelling_gives_the_clean_files_result(save, usual, typed):
    assert usual in CLEAN
    assert load_protocol(save(CLEAN.replace(usual, typed))) == load_protocol(save(CLEAN))


@pytest.mark.parametrize(
    "text",
    ["注意：投篮，放松", "“Go” means “throw”", "【注意】请放松", "It’s at 10:30; relax",
     "off", "010", "1:30", "0,5", "See http://ward/a#b", "No. 1 – left", "C#"],
)  # fmt: skip
def test_text_keeps_its_own_punctuation(save, text):
    for written in (text, f"|\n  {text}", f">-\n  {text}"):
        assert load_protocol(save(f"extends: demo\ntitle: {written}\n")).title == text


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Übung für Zoë, 20 µV", "cp1252"),
        ("“Café” – d’été", "cp1252"),
        ("投篮训练（上午）", "gbk"),
        ("患侧 健侧 对比", "gbk"),  # these bytes are Korean syllables too
        ("投籃訓練，請放鬆", "big5"),
        *(("投篮 é", e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
    ],
)
def test_each_encoding_gives_the_same_text(save, title, encoding):
    assert load_protocol(save(f"extends: demo\r\ntitle: {title}\r\n", encoding)).title == title


@pytest.mark.parametrize(
    ("title", "encoding"),
    [("Бросок мяча", "cp1251"), ("농구 동작 상상", "cp949"), ("シュートの練習", "cp932")],
)
def test_another_code_page_is_not_taken_for_chinese(save, title, encoding):
    with pytest.raises(UserError, match=r"line 2: .* UTF-8"):
        load_protocol(save(f"extends: demo\ntitle: {title}\n", encoding))


@pytest.mark.parametrize(
    ("usual", "typed", "advice"),
    [
        ("1 min 30 s", "1:30", "line 12: .*hours or minutes"),
        ("1 min 30 s", "1,500 s", "line 12: .*two ways"),
        ("1 min 30 s", "2 s 3 s", "line 12: .*one value"),
        ("repeat: 3", "repeat: 1.000", "line 19: .*two ways"),
        ("repeat: 3", "repeat: 2,5", "line 19: .*whole number"),
        ("repeat: 3", "repeat: 3\n    Repeat: 4", "line 20: 'Repeat' already stands on line 19"),
        ("Ready?", "Ready, go", "line 10: 'go' has no value"),
        ("Are you tired?", "Question #2", "line 23: '#' starts a comment"),
        ("Are you tired?", "!Careful now", "line 23: .*'!' needs quotes"),
        ("Are you tired?", "*Tired*?", "line 23: .*Put quotes"),
        ("\n      - 不累：很好\n      - Very", " [0, 0,5, 1]", "line 24: .*two ways"),
        ("title:", "My protocol\ntitle:", "line 2: .*line above has its colon"),
        ("blocks:", "---\nblocks:", "line 16: a second document"),
        ("    analyse: no", "    opening:\n\tanalyse: no", "line 21: .*indented with a tab"),
    ],
    ids=range(14),
)
def test_what_is_ambiguous_is_refused_with_its_line(save, usual, typed, advice):
    with pytest.raises(UserError, match=advice):
        load_protocol(save(CLEAN.replace(usual, typed)))


def test_paths_as_windows_spells_them(tmp_path, save):
    (tmp_path / "new").mkdir()
    write(tmp_path / "new" / "基础.yaml", "extends: Early Stroke 1\ntitle: Base")
    for path in ("new\\基础.yaml", '".\\new\\基础.yaml"'):
        assert load_protocol(save(f"extends: {path}")).title == "Base"
    assert read_document(save('file: "D:\\new\\table.edf"')).values == {"file": r"D:\new\table.edf"}
    write(tmp_path / "mine.yaml.txt", CLEAN)
    with pytest.raises(UserError, match=r"Did you mean 'mine\.yaml\.txt'"):
        load_protocol(str(tmp_path / "mine.yaml"))


@pytest.mark.parametrize("library", [PROTOCOLS, RIGS, RECIPES], ids=lambda library: library.kind)
def test_plain_yaml_is_read_as_pyyaml_reads_it(library):
    for path in map(library.find, library.names()):
        assert read_document(path).values == yaml.load(path.read_text("utf-8"), yaml.BaseLoader)


TEXTS = st.text("ab1 :,#?'\"-{}[]\\\n左", min_size=1, max_size=30).map(str.strip)
KEYS = st.sampled_from(["a", "two words", "左", "T1", "7", "Stimulus/S1", "x:y"])
VALUES = st.recursive(
    TEXTS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3)
)


@given(st.dictionaries(KEYS, VALUES, min_size=1), st.sampled_from([None, True, False]))
def test_what_a_program_writes_comes_back(tmp_path_factory, values, flow):
    text = yaml.safe_dump(values, default_flow_style=flow, allow_unicode=True, width=20)
    path = write(tmp_path_factory.getbasetemp() / "dumped.yaml", text)
    assert read_document(path).values == values
