"""The head, the arms and the traces as SVG. Its classes are styled in console.css."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import Literal

import numpy as np

from bci.live.electrodes import Quality
from foundation.channels import SIDES, Side, grid_place, side_of_muscle
from foundation.montage import Modality
from ideomotor.readiness.monitor import Traces

TONES: dict[str, Literal["good", "caution", "bad"]] = {
    "good": "good",
    "fair": "caution",
    "bad": "bad",
}
SECONDS = 5.0
_RING = 150  # the radius of the ring through Fpz, T7 and Oz
_HALF_A_ROW = {"eeg": 60.0, "emg": 50.0}  # microvolts
_ROW, _LEFT, _WIDTH = 19, 52, 520
_ARM = (
    "M-30 330 C-40 270 -30 200 -19 140 C-22 128 -36 118 -44 98 C-50 84 -40 78 -33 90 L-25 102 "
    "V48 C-25 38 -14 38 -14 48 V78 V38 C-14 27 -2 27 -2 38 V78 V42 C-2 32 10 32 10 42 V80 V56 "
    "C10 46 21 46 21 56 V110 C21 124 19 130 19 140 C30 200 40 270 30 330"
)


def scalp_place(name: str) -> tuple[float, float]:
    """To the right and ahead, seen from above. The ring through Fpz, T7 and Oz has radius 1."""
    outwards, row = grid_place(name)
    if abs(row) >= 4:
        angle = math.radians(18 * outwards)
        return abs(row) / 4 * math.sin(angle), row / 4 * math.cos(angle)
    share, angle = outwards / 4, math.radians(18 * row)
    if abs(share) > 1:
        return share * math.cos(angle), abs(share) * math.sin(angle)
    return share * math.cos(angle), row / 4 + share**2 * (math.sin(angle) - row / 4)


def _electrode(quality: Quality, label: str, x: float, y: float, radius: float) -> str:
    return (
        f'<g class="electrode {TONES[quality.grade]}" transform="translate({x:.0f} {y:.0f})">'
        f'<title>{escape(quality.words)}</title><circle r="{radius}"/>'
        f'<text font-size="{0.76 * radius:.1f}">{escape(label)}</text></g>'
    )


def head_svg(qualities: Sequence[Quality]) -> str:
    places = [(q, *scalp_place(q.name)) for q in qualities if q.modality == "eeg"]
    if not places:
        return ""
    size = _RING * max(1.0, *(math.hypot(x, y) for _, x, y in places)) + 20
    dots = "".join(_electrode(q, q.name, _RING * x, -_RING * y, 16) for q, x, y in places)
    ears = "".join(f'<ellipse class="outline" cx="{x}" rx="12" ry="28"/>' for x in (-size, size))
    sides = "".join(
        f'<text x="{sign * (size - 8)}" y="{20 - size}" font-size="15">{side.capitalize()}</text>'
        for sign, side in zip((-1, 1), SIDES, strict=True)
    )
    edge = size + 20
    return (
        f'<svg viewBox="{-edge} {-edge} {2 * edge} {2 * edge - 16}" role="img" '
        f'aria-label="The electrodes on the head, from above">{ears}'
        f'<path class="outline" d="M-18 {2 - size} l18 -19 l18 19"/>'
        f'<circle class="outline" r="{size}"/>{sides}{dots}</svg>'
    )


def arms_svg(qualities: Sequence[Quality], affected: Side) -> str:
    muscles = [quality for quality in qualities if quality.modality == "emg"]
    if not muscles:
        return ""
    arms = []
    for side, centre, mirror in zip(SIDES, (60, 180), (-1, 1), strict=True):
        own = [quality for quality in muscles if side_of_muscle(quality.name) == side]
        step = min(64, 170 / max(len(own), 1))
        arms += [
            f'<path class="outline" transform="matrix({mirror} 0 0 1 {centre} -20)" d="{_ARM}"/>',
            f'<text x="{centre}" y="326" font-size="15">{side.capitalize()}</text>',
            f'<text x="{centre}" y="344" font-size="13">{"affected" * (side == affected)}</text>',
            *(_electrode(q, q.name[:-2], centre, 180 + step * at, 21) for at, q in enumerate(own)),
        ]
    label = "The electrodes on the arms"
    return f'<svg viewBox="0 0 240 356" role="img" aria-label="{label}">{"".join(arms)}</svg>'


def traces_svg(traces: Mapping[Modality, Traces], qualities: Sequence[Quality]) -> str:
    tones = {quality.name: TONES[quality.grade] for quality in qualities}
    rows: list[str] = []
    for modality, found in traces.items():
        shown = found.times >= -SECONDS
        across = np.round(_WIDTH + (_WIDTH - _LEFT) * found.times[shown] / SECONDS)
        for name, microvolts in zip(found.names, found.microvolts, strict=True):
            middle = _ROW * (len(rows) + 1)
            down = middle - _ROW / 2 * np.clip(microvolts[shown] / _HALF_A_ROW[modality], -2, 2)
            points = " ".join(
                f"{x:.0f},{y:.1f}" for x, y in zip(across.tolist(), down.tolist(), strict=True)
            )
            rows.append(
                f'<text y="{middle}">{escape(name)}</text>'
                f'<polyline class="{tones.get(name, "plain")}" points="{points}"/>'
            )
    frame = f"0 0 {_WIDTH} {_ROW * (len(rows) + 1)}"
    return f'<svg viewBox="{frame}" role="img" aria-label="Live traces">{"".join(rows)}</svg>'


def describe_scales() -> str:
    scales = (f"{2 * half:g} µV of {kind.upper()}" for kind, half in _HALF_A_ROW.items())
    return f"The last {SECONDS:g} s, filtered. A row is {' or '.join(scales)}."
