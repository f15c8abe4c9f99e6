import sys
from datetime import date

import pytest

from foundation.errors import UserError
from foundation.folders import keep_private
from records.clinical_scores import read_scores, store_scores
from records.patients import find_patient, read_roster


@pytest.mark.parametrize("name", ["007", "王-12", "P.1_a"])
def test_a_patient_is_remembered(tmp_path, name):
    find_patient(tmp_path, name, "right").with_changes(age=71, skin="dark", text_shift=10).save()
    found = find_patient(tmp_path, name)
    assert (found.id, found.affected, found.text_shift) == (name, "right", 10)
    assert (found.appearance.age, found.appearance.skin) == (71, "dark")


@pytest.mark.parametrize(
    "name", ["", "..", "../x", "a/b", "a\\b", "NUL", "com1.txt", "x.", "=1", "a\n"]
)
def test_an_id_cannot_leave_its_folder(tmp_path, name):
    with pytest.raises(UserError, match="cannot be a patient's ID"):
        find_patient(tmp_path, name, "left")


def test_mix_ups_are_caught(tmp_path):
    with pytest.raises(UserError, match="--affected"):
        find_patient(tmp_path, "P1")
    find_patient(tmp_path, "P1", "left").save()
    with pytest.raises(UserError, match="stored with the left side"):
        find_patient(tmp_path, "P1", "right")
    with pytest.raises(UserError, match="that spelling"):
        find_patient(tmp_path, "p1", "left")
    with pytest.raises(UserError, match="18 to 110"):
        find_patient(tmp_path, "P1").with_changes(age=7)


def test_clinical_scores_are_merged_by_day_and_checked(tmp_path):
    patient, day = find_patient(tmp_path, "P1", "left"), date(2024, 4, 2)
    patient.save()
    store_scores(patient, {day: {"mmse": 27, "pain": 2.5}, date(2024, 1, 1): {"pain": 6}})
    store_scores(patient, {day: {"pain": None, "fugl_meyer_arm": 0}})
    with pytest.raises(UserError, match="MMSE cannot be 27"):
        store_scores(patient, {day: {"mmse": 27.5}})
    assert list(read_scores(patient).items()) == [
        (date(2024, 1, 1), {"pain": 6}),
        (day, {"mmse": 27, "fugl_meyer_arm": 0}),
    ]


def test_the_roster_counts_sessions_and_outlives_a_damaged_record(tmp_path):
    for name in ("P10", "P2", "P3"):
        find_patient(tmp_path, name, "left").save()
    for name in ("2024-01-02_090000_demo", "2024-02-01_080000_demo", ".starting-x"):
        (tmp_path / "patients/P2/sessions" / name).mkdir(parents=True)
    (tmp_path / "patients/P3/patient.json").write_text('{"format": 1}')
    roster = read_roster(tmp_path)
    assert [(e.patient.id, e.sessions, e.last_session[:10]) for e in roster.entries] == [
        ("P2", 2, "2024-02-01"),
        ("P10", 0, ""),
    ]
    assert len(roster.problems) == 1 and "P3" in roster.problems[0]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_the_data_folder_is_closed_to_other_users(tmp_path):
    for name, mode in (("open", 0o755), ("everyones", 0o1777)):
        (tmp_path / name).mkdir()
        (tmp_path / name).chmod(mode)
    for name in ("open", "new"):
        assert keep_private(tmp_path / name) == ""
        assert (tmp_path / name).stat().st_mode & 0o777 == 0o700
    assert "Other users" in keep_private(tmp_path / "everyones")
    assert (tmp_path / "everyones").stat().st_mode & 0o777 == 0o777
