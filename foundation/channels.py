"""Channel names: 10-10 names for the scalp, MUSCLE_SIDE for EMG."""

import re
from collections.abc import Collection, Sequence
from typing import Literal

Side = Literal["left", "right"]
BodySide = Literal["left", "right", "both"]
SIDES: tuple[Side, Side] = ("left", "right")

# Each row's steps ahead of Cz, and its highest number.
_ROWS = {
    "Fp": (4, 2), "AF": (3, 10), "F": (2, 10), "FC": (1, 6), "FT": (1, 10), "C": (0, 6),
    "T": (0, 10), "CP": (-1, 6), "TP": (-1, 10), "P": (-2, 10), "PO": (-3, 10), "O": (-4, 2),
    "I": (-5, 2),
}  # fmt: skip
SCALP_NAMES = tuple(
    f"{row}{place}"
    for row, (_, last) in _ROWS.items()
    for place in (range(7, 11) if "T" in row else ("z", *range(1, last + 1)))
)
_SCALP = {name.casefold(): name for name in SCALP_NAMES} | {
    "t3": "T7", "t4": "T8", "t5": "P7", "t6": "P8",  # the older 10-20 names
}  # fmt: skip


def other_side(side: Side) -> Side:
    return "left" if side == "right" else "right"


def _bare(label: str) -> str:
    return re.sub(r"^(EEG|EMG)[ _.:-]+", "", label.strip(), flags=re.IGNORECASE).rstrip(". ")


def scalp_name(label: str) -> str | None:
    """`Fc3.` and `EEG FC3-Ref` are both FC3."""
    return _SCALP.get(re.sub(r"-(ref|a1|a2|m1|m2|le|avg)$", "", _bare(label).casefold()))


def scalp_names(labels: Sequence[str]) -> list[str | None]:
    """As `scalp_name`, but C3 is no place on a cap that counts A1 to A32, B1 to B32 and so on."""
    bare = {_bare(label).upper() for label in labels}
    if {"A3", "B3", "C3", "C7"} <= bare:
        return [None] * len(labels)
    return [scalp_name(label) for label in labels]


def grid_place(name: str) -> tuple[int, int]:
    """Steps of the 10-10 grid to the right of and ahead of Cz."""
    row, number = re.split(r"(?=z$|(?<!\d)\d+$)", name)
    outwards = 0 if number == "z" else (int(number) + 1) // 2 * (-1 if int(number) % 2 else 1)
    return outwards, _ROWS[row][0]


def mirrored_channel(name: str) -> str:
    found = re.fullmatch(r"(\D+)(\d+)", name)
    if not found or scalp_name(name) != name:
        return name
    number = int(found[2])
    return f"{found[1]}{number + (1 if number % 2 else -1)}"


def muscle_name(label: str) -> str | None:
    """`fpl-l` and `EMG FPL_L` are both FPL_L."""
    match = re.fullmatch(r"([A-Z][A-Z0-9]{1,11})[ _-]([LR])", _bare(label).upper())
    return f"{match[1]}_{match[2]}" if match and not re.search("E[OCK]G", match[1]) else None


def muscle_channel(muscle: str, side: Side) -> str:
    return f"{muscle}_{side[0].upper()}"


def side_of_muscle(name: str) -> Side:
    return "left" if name.endswith("_L") else "right"


_LEFT_HAND_AREA = (("C3", "CP3", "FC3"), ("C1", "C5", "CP1", "CP5", "FC1", "FC5"))
_RIGHT_HAND_AREA = (("C4", "CP4", "FC4"), ("C2", "C6", "CP2", "CP6", "FC2", "FC6"))
_LEG_AREA = (("Cz", "CPz", "FCz"), ("C1", "C2", "CP1", "CP2", "FC1", "FC2"))


def motor_site(limb: str | None, side: Side, present: Collection[str]) -> tuple[str, ...]:
    """The electrodes over a limb's motor cortex or, failing those, next to it."""
    rings = _LEFT_HAND_AREA if side == "right" else _RIGHT_HAND_AREA
    found = (
        tuple(n for n in ring if n in present)
        for ring in (rings, _LEG_AREA)[limb in ("leg", "trunk")]
    )
    return next(filter(None, found), ())
