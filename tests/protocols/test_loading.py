import pytest

from foundation.errors import UserError
from foundation.settings.document import SettingsError
from protocols.loading import load_protocol
from protocols.timeline import compile_timeline
from tests.support.sessions import write

FULL_OF_MISTAKES = """\
title: Mine
signals:
  eeg: C3 C44
scoring:
  rule: publishd
conditions:
  shot:
    show: basketbal
    phases:
      reach:
        lats: 3 s
      throw:
        lasts: 3
  kick:
    show: football
    phases:
      go: {lasts: 1 s, movement: throw}
blocks:
  main:
    trials:
      shoot: 5
    repeat: many
    repeat: 2
"""


def problems_in(path, *overrides):
    with pytest.raises(SettingsError) as caught:
        load_protocol(path, overrides)
    return caught.value.problems


def test_all_mistakes_come_at_once_with_line_and_advice(tmp_path):
    problems = problems_in(write(tmp_path / "p.yaml", FULL_OF_MISTAKES))
    expected = {
        3: "Did you mean 'C4'?",
        5: "Did you mean 'published'?",
        8: "Did you mean 'basketball'?",
        11: "Did you mean 'lasts'?",
        13: "Write '3 s'",
        17: "wind-up",
        21: "Did you mean 'shot'?",
        22: "whole number",
        23: "already stands on line 22",
    }
    assert [problem.place.line for problem in problems] == list(expected)
    assert all(expected[problem.place.line] in problem.message for problem in problems)


def test_extends_changes_two_lines_and_keeps_the_rest(tmp_path):
    text = "extends: basketball\nblocks:\n  shots:\n    trials: {shot: 20}\n"
    text += "Scoring:\n  Two points from: 10%"
    mine, base = load_protocol(write(tmp_path / "p.yaml", text)), load_protocol("basketball")
    assert (mine.blocks["shots"].trials, mine.scoring.two_points_from) == ({"shot": 20}, 0.1)
    assert mine.conditions == base.conditions


def test_a_phase_can_be_removed_or_put_before_another():
    changes = [
        "conditions.shot.phases.prepare=none",
        "conditions.shot.phases.hold={lasts: 1 s, before: throw}",
    ]
    steps = compile_timeline(load_protocol("demo", changes), 0).steps
    shown = [step.movement for step in steps if step.trial == 4]
    assert shown == ["reach", "bend", "raise", "hold", "throw", "result"]


def test_a_mistake_is_blamed_on_the_file_or_option_that_made_it(tmp_path):
    parent = write(tmp_path / "parent.yaml", "extends: basketball\n\nlanguage: English\n")
    child = write(tmp_path / "child.yaml", "extends: parent.yaml\nfeedback:\n  voice: maybe\n")
    places = {str(problem.place) for problem in problems_in(child, "scoring.rul=published")}
    assert places == {f"{parent}, line 3", f"{child}, line 3", "--set scoring.rul=published"}


@pytest.mark.parametrize(
    ("override", "advice"),
    [
        ("scoring.two_points_from=70%", "Make the first lower"),
        ("blocks.assessment.trials.fist-affected=0", "both sides"),
        ("blocks.assessment.trials.rest=0", "needs rest"),
        ("blocks.shots.before=assessment", "before the scored trials"),
        ("signals.emg=[]", "needs EMG"),
        ("language=de", "no text in 'de'"),
        ("conditions.shot.using=healthy arm", "affected side alone"),
        ("day=3", "no block runs"),
        ("blocks.shots.repeat=10000", "50,000"),
        ("format=2", "upgrade"),
        ("voice.recordings=nowhere", "no folder"),
    ],
)
def test_a_protocol_that_cannot_work_is_refused(override, advice):
    assert any(advice in problem.message for problem in problems_in("basketball", override))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("extends: p.yaml", "circle"),
        ("extends: basketbal", "Did you mean 'basketball'"),
        ("blocks:\n   a: 1\n\tb: 1", "line 3: this line is indented with a tab"),
        ("title: Now: throw", "Put quotes"),
        ("title: 'open\nblocks: 1\n\n", "line 1: a quote"),
        ("", "setting: value"),
        ("a: &a [*a]", "limit"),
        ("a: " + "[" * 5000, "nested"),
        ("title: !!python/object/apply:os.getcwd []", "one line of text"),
    ],
    ids=range(9),
)
def test_broken_yaml(tmp_path, text, advice):
    with pytest.raises(UserError, match=advice):
        load_protocol(write(tmp_path / "p.yaml", text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "gb18030"])
def test_text_stays_text_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "我的 protocol.yaml"
    path.write_bytes("extends: demo\r\ntitle: off\r\ndescription: 010 投篮\r\n".encode(encoding))
    protocol = load_protocol(path)
    assert (protocol.title, protocol.description) == ("off", "010 投篮")


@pytest.mark.parametrize(
    ("override", "advice"),
    [
        ("conditions.watch.phases.wind-up.vibrate=none", "must vibrate alike"),
        ("conditions.imagine.phases.wind-up.vibrate=180 Hz", "must vibrate alike"),
        ("conditions.kick.phases.wind-up.vibrate=none", "must vibrate alike"),
        ("conditions.watch.show=black", "look and sound alike"),
        ("conditions.watch.phases.wind-up.movement=ready", "look and sound alike"),
        ("conditions.watch.phases.wind-up.eyes=closed", "look and sound alike"),
        ("conditions.imagine.phases.wind-up.text=Kick!", "look and sound alike"),
        ("conditions.watch.phases.wind-up.patient=imagines", "rests or watches"),
        ("signals.eeg=O1 O2 Pz", "motor cortex"),
        ("scoring.rule=published", "EMG alone"),
    ],
)
def test_classes_that_differ_in_more_than_effort_are_refused(override, advice):
    assert any(advice in problem.message for problem in problems_in("football", override))


def test_only_a_decoder_that_is_fitted_once_needs_imagery_to_calibrate_on():
    no_imagery = "conditions.imagine.phases.wind-up.patient=rests"
    assert load_protocol("football", [no_imagery]).scoring.decoder == "default"
    (problem,) = problems_in("football", no_imagery, "scoring.decoder=csp-lda")
    assert "in which the patient imagines" in problem.message


def test_a_mistake_of_the_whole_comes_together_with_those_of_single_lines():
    changes = [
        "conditions.shot.phases.throw.lasts=3",
        "titel=Mine",
        "blocks.assessment.trials.rest=0",
    ]
    messages = " ".join(problem.message for problem in problems_in("basketball", *changes))
    assert all(advice in messages for advice in ("'3 s'", "mean 'title'", "needs rest"))


@pytest.mark.parametrize(
    ("name", "override"),
    [
        ("basketball", "conditions.rest.phases.rest.measure=rets"),
        ("basketball", "conditions.fist-affected.using=afected hand"),
        ("basketball", "signals.emg=FCR_L"),
        ("basketball", "blocks.assessment.trials.rest=two"),
        ("football", "conditions.watch.phases.wind-up.vibrate=80"),
        ("football", "scoring.decoder=magic"),
        ("football", "signals.eeg=C3 Cz C44"),
    ],
)
def test_a_wrong_line_causes_no_false_complaint_about_the_whole(name, override):
    assert len(problems_in(name, override)) == 1


def test_a_phase_is_put_before_another_in_any_letter_case():
    steps = compile_timeline(load_protocol("demo", ["conditions.shot.phases.bend.before=REACH"]), 0)
    assert [step.phase for step in steps.steps if step.trial == 4][1:3] == ["bend", "reach"]
