from hypothesis import given
from hypothesis import strategies as st

from game.overlay.label import plain, wrap, wrap_evenly


@given(st.text("ab 想象，。（\n\t\1", max_size=60), st.integers(1, 12))
def test_wrapping_keeps_every_character_within_the_width(text, width):
    lines = wrap(plain(text), width, len)
    assert max(map(len, lines)) <= width
    assert "".join("".join(lines).split()) == "".join(text.replace("\1", "").split())


def test_english_breaks_between_words_and_mandarin_keeps_its_punctuation():
    assert wrap("raise both arms", 9, len) == ["raise", "both arms"]
    assert wrap("举起双手，投篮。", 4, len) == ["举起双", "手，投", "篮。"]


def test_a_word_that_just_fits_a_line_is_not_split():
    assert wrap("a imagine", 7, len) == ["a", "imagine"]


def test_even_lines_leave_no_stray_word_and_split_none():
    assert wrap_evenly("take the ball in hand", 17, len) == ["take the", "ball in hand"]
    assert wrap_evenly("a rehabilitation", 15, len) == ["a", "rehabilitation"]
