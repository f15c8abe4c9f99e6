import pytest

from foundation.errors import UserError
from protocols.loading import load_protocol
from tests.support.sessions import write


def doubling(first, step):
    return f"a0: &a0 {first}\n" + "".join(
        f"a{n + 1}: &a{n + 1} {step.replace('@', f'*a{n}')}\n" for n in range(18)
    )


BEYOND = {
    "size": ("#" * 200_001, "limit of 200,000 bytes"),
    "nesting": ("a: " + "[" * 21 + "]" * 21, "line 1: the limit is 20 nested"),
    "aliases": (doubling("x", "[@, @, @]"), "20,000 values"),
    "long text in aliases": (doubling("x" * 50_000, "[@, @]"), "200,000 characters"),
    "merges": (doubling("{}", "{<<: [@, @, @]}"), "20,000 values"),
    "a merge of itself": ("a: &a {<<: *a}", "20 nested"),
    "channels": ("extends: demo\nsignals:\n  eeg: " + "C3 " * 2001, "2,000 or fewer"),
    "repeats": ("extends: demo\nblocks: {shots: {repeat: 10001}}", "10000 or less"),
    "breaks": (
        "blocks:\n" + "".join(f"  b{n}: {{repeat: 9999, break_between: 1 s}}\n" for n in range(9)),
        "50,000 or fewer",
    ),
}


@pytest.mark.parametrize("limit", BEYOND)
def test_a_file_beyond_a_limit_is_refused(tmp_path, limit):
    text, advice = BEYOND[limit]
    with pytest.raises(UserError, match=advice):
        load_protocol(write(tmp_path / "p.yaml", text))


def test_extends_goes_through_twenty_files_and_no_more(tmp_path):
    write(tmp_path / "1.yaml", "extends: base.yaml")
    write(tmp_path / "base.yaml", "title: Base\nblocks: {b: {opening: {p: {lasts: 1 s}}}}")
    for number in range(2, 22):
        write(tmp_path / f"{number}.yaml", f"extends: {number - 1}.yaml")
    assert load_protocol(tmp_path / "20.yaml").title == "Base"
    with pytest.raises(UserError, match="more than 20 files"):
        load_protocol(tmp_path / "21.yaml")


def test_a_message_stays_short_however_much_is_wrong(tmp_path):
    text = f"language: {'x' * 9000}\n" + "".join(f"setting{n}: 1\n" for n in range(500))
    with pytest.raises(UserError, match="More than 50 problems") as refused:
        load_protocol(write(tmp_path / "p.yaml", text))
    assert len(str(refused.value).replace(str(tmp_path), "")) < 15_000
