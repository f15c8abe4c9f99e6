import pytest
from hypothesis import given
from hypothesis import strategies as st

from foundation.channels import muscle_name, scalp_name
from foundation.settings.units import seconds, share, volts_per
from foundation.tables import tsv_line


@pytest.mark.parametrize(
    ("text", "expected"),
    [("3 s", 3), ("3s", 3), ("2 min", 120), ("1 min 30 s", 90), ("500 ms", 0.5), ("0,5 s", 0.5),
     ("2 Minutes", 120), ("３\u00a0s", 3), ("010 s", 10), ("1e-1 s", 0.1), ("3秒", 3)],
)  # fmt: skip
def test_durations(text, expected):
    assert seconds(text) == expected


@pytest.mark.parametrize(
    ("text", "advice"),
    [("3", "'3 s'"), ("1:30", "'1 min 30 s'"), ("1,000 ms", "1000 or 1.000"), ("-3 s", "unit"),
     ("3 m", "unit"), ("nan s", "unit"), ("1e999 s", "12 h"), ("", "unit")],
)  # fmt: skip
def test_unclear_durations_are_refused_with_advice(text, advice):
    with pytest.raises(ValueError, match=advice):
        seconds(text)


def test_shares():
    assert [share(text) for text in ("20%", "20 %", "0.2", "0,2")] == [0.2] * 4
    with pytest.raises(ValueError, match="20%"):
        share("20")


def test_both_micro_signs_are_microvolts_and_nothing_is_guessed():
    assert [volts_per(unit) for unit in ("µV", "μV", "uV", "microvolts")] == [1e-6] * 4
    assert [volts_per(unit) for unit in ("", "counts")] == [None, None]


def test_channel_names():
    labels = ("Fc3.", "C3..", "EEG CPZ-Ref", "T3", "Counter", "C7")
    assert [scalp_name(label) for label in labels] == ["FC3", "C3", "CPz", "T7", None, None]
    assert [muscle_name(label) for label in ("fpl-l", "EMG FCR_R", "FCR")] == [
        "FPL_L",
        "FCR_R",
        None,
    ]


@given(st.lists(st.text(), min_size=1, max_size=4))
def test_text_stays_in_its_cell_and_is_no_formula(texts):
    cells = tsv_line(texts).decode().removesuffix("\n").split("\t")
    assert len(cells) == len(texts)
    assert not any(
        cell.startswith(tuple('=+-@"')) or "\n" in cell or "\r" in cell for cell in cells
    )
