"""A timeline as a chart with a row for each block."""

from dataclasses import dataclass, field
from itertools import groupby

from protocols.schema import Protocol
from protocols.timeline import Step, Timeline
from protocols.trials import ACTIVE

ACTIVITIES = {"effort": "Imagines or moves", "watch": "Watches", "rest": "Rests", "break": "Break"}
_COLUMNS = 400  # more phases than this share columns, each in proportion


@dataclass
class BlockRow:
    name: str
    steps: list[Step] = field(default_factory=list)

    @property
    def duration(self) -> float:
        return sum(step.duration for step in self.steps)

    @property
    def trials(self) -> int:
        return len({step.trial for step in self.steps} - {None})


def activity(step: Step) -> str:
    if step.patient in ACTIVE:
        return "effort"
    return "break" if step.scene == "break" else "watch" if step.patient == "watches" else "rest"


def block_rows(protocol: Protocol, timeline: Timeline) -> list[BlockRow]:
    """The runs of a repeated block share a row."""

    def name(step: Step) -> str:
        return step.block if step.block in protocol.blocks else step.block.rpartition("-")[0]

    return [BlockRow(block, list(steps)) for block, steps in groupby(timeline.steps, name)]


def row_svg(row: BlockRow, total: float) -> str:
    """It holds numbers and our own class names only, never a user's text."""
    shapes, size = [], -(-len(row.steps) // _COLUMNS)
    for first in range(0, len(row.steps), size):
        steps, onset = row.steps[first : first + size], row.steps[first].onset
        for kind in ACTIVITIES:
            if width := sum(step.duration for step in steps if activity(step) == kind):
                shapes.append(
                    f'<rect class="{kind}" x="{onset:.2f}" width="{width:.2f}" height="1"/>'
                )
                onset += width
    return f'<svg viewBox="0 0 {total} 1" preserveAspectRatio="none">{"".join(shapes)}</svg>'


def first_trials(timeline: Timeline) -> dict[str, list[Step]]:
    """The phases of one trial of each condition."""
    trials: dict[str, list[Step]] = {}
    for step in (step for step in timeline.possible if step.condition):
        steps = trials.setdefault(step.condition or "", [])
        if not steps or steps[0].trial == step.trial:
            steps.append(step)
    return trials
