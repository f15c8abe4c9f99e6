import difflib
import json
import re
from xml.etree import ElementTree

import jsonschema
import pytest
from ruamel.yaml import YAML

from foundation.errors import UserError
from ideomotor.console.editing.cues import cues_of
from ideomotor.console.editing.drafts import Draft, with_setting
from ideomotor.console.editing.timeline_picture import block_rows, row_svg
from ideomotor.console.workspace import Workspace
from protocols.loading import PROTOCOLS, load_protocol
from protocols.timeline import compile_timeline
from protocols.trials import ACTIVE
from tests.support.sessions import write

MINE = """\
# Ours, since March.
extends: basketball
Title: "Short"  # as the ward calls it

Scoring:
  Success Rate: 70%  # agreed with the team
"""


@pytest.fixture
def shelf(tmp_path):
    shelf = Workspace(tmp_path).protocols
    shelf.write("mine.yaml", MINE)
    return shelf


def text_of(name):
    return PROTOCOLS.find(name).read_text("utf-8")


def test_the_form_changes_one_line_and_keeps_comments_and_spelling(shelf):
    text = with_setting(MINE, ("scoring", "success_rate"), "80%")
    assert text == MINE.replace("70%", "80%")
    text = with_setting(text, ("blocks", "shots", "trials", "shot"), 5)
    text = with_setting(text, ("title",), "no: #1 {x}")
    protocol = Draft(shelf, "mine.yaml").check(text).protocol
    assert (protocol.title, protocol.blocks["shots"].trials) == ("no: #1 {x}", {"shot": 5})
    assert re.findall("# .*", text) == re.findall("# .*", MINE)


@pytest.mark.parametrize("name", PROTOCOLS.names())
def test_the_form_leaves_the_rest_of_a_built_in_as_it_is(name):
    before = text_of(name)
    after = with_setting(before, ("title",), "New")
    lines = difflib.ndiff(before.splitlines(), after.splitlines())
    changed = [line for line in lines if line[0] in "+-"]
    assert [line[2:8] for line in changed] == ["title:", "title:"]


def test_the_form_does_not_change_two_things_through_an_alias():
    text = "blocks:\n  a: &same {trials: {shot: 1}}\n  b: *same\n"
    with pytest.raises(UserError, match="alias"):
        with_setting(text, ("blocks", "b", "trials", "shot"), 2)


def test_a_draft_has_its_problems_by_line_and_outlives_the_page(shelf):
    wrong = MINE.replace("70%", "170%") + "colour: red\n"
    assert [line for line, _ in Draft(shelf, "mine.yaml").check(wrong).problems] == [6, 7]
    again = Draft(shelf, "mine.yaml")
    assert again.text() == wrong and shelf.own() == ["mine.yaml"]
    with pytest.raises(UserError, match="Mend the problems"):
        again.save(wrong)
    again.save(MINE + "# More.\n")
    assert [path.read_text("utf-8") for path in shelf.folder.iterdir()] == [MINE + "# More.\n"]


def test_saving_overwrites_nothing_by_mistake(shelf):
    built_in, original = Draft(shelf, "basketball"), text_of("basketball")
    for name in (None, "Basketball", "MINE", "../outside", "a/b", "", "con"):
        with pytest.raises(UserError):
            built_in.save(MINE, name)
    assert built_in.save(MINE, "ward 3") == "ward-3.yaml"
    assert text_of("basketball") == original and built_in.text() == original

    draft = Draft(shelf, "mine.yaml")
    with pytest.raises(UserError, match="extend itself"):
        draft.save("extends: mine.yaml\n")
    shelf.write("mine.yaml", MINE + "# From another window.\n")
    with pytest.raises(UserError, match="changed this file meanwhile"):
        draft.save(MINE + "# From this one.\n")


def test_a_draft_shows_nothing_of_a_file_outside_the_data_folder(shelf, tmp_path_factory):
    outside = write(tmp_path_factory.mktemp("outside") / "x.yaml", "confidential: 1\n")
    problems = Draft(shelf, "mine.yaml").check(f"extends: {outside}\n").problems
    assert "elsewhere" in str(problems) and "confidential" not in str(problems)


@pytest.mark.parametrize("changes", [[], ["blocks.shots.trials.shot=300", "blocks.shots.repeat=2"]])
def test_the_timeline_is_drawn_to_scale(changes):
    protocol = load_protocol("basketball", changes)
    timeline = compile_timeline(protocol, 0)
    rows = block_rows(protocol, timeline)
    shapes = [s for row in rows for s in ElementTree.fromstring(row_svg(row, timeline.duration))]
    drawn = sum(float(shape.get("width")) for shape in shapes if shape.get("class") == "effort")
    active = sum(step.duration for step in timeline.steps if step.patient in ACTIVE)
    assert [row.name for row in rows] == ["assessment", "shots"] and len(shapes) < 900
    assert drawn == pytest.approx(active, rel=0.01)


def test_every_spoken_text_can_be_previewed():
    protocol = load_protocol("basketball", ["language=zh"])
    timeline = compile_timeline(protocol, 0)
    spoken = {step.speech for step in timeline.every_step} - {""}
    offered = {cue.speech for cue in cues_of(protocol, timeline)}
    assert offered == spoken | {"不错，继续加油！", "做得好！", "太棒了！"}


def test_the_json_schema_takes_every_built_in_and_finds_mistakes(cli):
    schema = json.loads(cli("schema").out)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator, yaml = jsonschema.Draft202012Validator(schema), YAML(typ="safe")
    for name in PROTOCOLS.names():
        validator.validate(yaml.load(text_of(name)))
    for right, wrong in (
        ("show: black", "show: blak"),
        ("lasts: 4 s", "lasts: 4"),
        ("lasts: 4 s", "last: 4 s"),
        ("shot: 12", "shot: -1"),
        ("scoring:", "feedback: {voice: loud}\nscoring:"),
    ):
        assert not validator.is_valid(yaml.load(text_of("basketball").replace(right, wrong))), wrong
