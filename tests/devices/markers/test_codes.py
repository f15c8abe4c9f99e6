import pytest
from hypothesis import given
from hypothesis import strategies as st

from devices.markers.trigger_box import assign_codes
from foundation.errors import UserError

PHASES = [
    (None, "break"),
    ("rest", "cross"),
    ("rest", "task"),
    ("KI-LMI", "cross"),
    ("KI-LMI", "task"),
]


@given(st.permutations(PHASES * 2))
def test_named_codes_are_kept_and_the_others_depend_on_no_order(phases):
    codes = assign_codes(phases, {"ki-lmi/task": 20, "task": 10, "cross": 1})
    assert codes == {
        "KI-LMI/task": 20, "rest/task": 10, "KI-LMI/cross": 1, "rest/cross": 1, "break": 2,
        "(start)": 251, "(pause)": 252, "(resume)": 253, "(end)": 254,
    }  # fmt: skip


def test_a_name_that_the_protocol_lacks_is_an_error():
    with pytest.raises(UserError, match="Did you mean 'rest/task'"):
        assign_codes(PHASES, {"rest/tsak": 3})


def test_too_many_phases_fit_only_by_sharing():
    phases = [(f"condition-{number}", "task") for number in range(251)]
    assert len(set(assign_codes(phases[:250], {}).values())) == 254
    with pytest.raises(UserError, match="251 different phases"):
        assign_codes(phases, {})
    assert assign_codes(phases, {"task": 9})["condition-250/task"] == 9
