import pytest

from foundation.errors import UserError
from records.patients import find_patient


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
