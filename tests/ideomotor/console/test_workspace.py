from dataclasses import replace

import pytest

from foundation.errors import UserError
from ideomotor.console.workspace import Choice, Workspace
from protocols.loading import PROTOCOLS
from records.patients import find_patient


@pytest.fixture
def patient(tmp_path):
    found = replace(find_patient(tmp_path, "P1", "left"), language="zh")
    found.save()
    return found


def test_a_protocol_runs_in_the_patients_language_only_if_it_has_it(tmp_path, patient):
    space = Workspace(tmp_path)
    for name in PROTOCOLS.names():
        request, remark = space.request(patient, Choice(name, "simulated", "vr"))
        assert (request.overrides, remark) == (("language=zh",), ""), name
    space.protocols.write("own.yaml", "blocks: {a: {opening: {b: {lasts: 1 s, say: Relax.}}}}")
    for language, key in (("zh", "own.yaml"), ("de", "demo")):
        choice = Choice(key, "simulated", "vr")
        (speaker := replace(patient, language=language)).save()
        request, remark = space.request(speaker, choice)
        assert request.plan().protocol.language == "en" and "runs in its own (en)" in remark


def test_the_last_amplifier_is_remembered_and_the_simulator_never(tmp_path, patient):
    space, other = Workspace(tmp_path), find_patient(tmp_path, "P2", "left")
    assert space.usual_choice(patient) == Choice("basketball", None, "vr")
    space.remember(patient, Choice("football", "lsl", "window"))
    space.remember(patient, Choice("demo", "simulated", "offscreen"))
    assert space.usual_choice(patient) == Choice("demo", "lsl", "window")
    assert space.usual_choice(other) == Choice("basketball", "lsl", "window")


def test_a_choice_is_never_taken_for_a_path(tmp_path, patient):
    (tmp_path / "protocols").mkdir()
    (tmp_path / "outside.yaml").write_text("extends: demo")
    for key in ("../outside.yaml", str(tmp_path / "outside.yaml")):
        with pytest.raises(UserError, match="There is no protocol"):
            Workspace(tmp_path).request(patient, Choice(key, "simulated", "vr"))
