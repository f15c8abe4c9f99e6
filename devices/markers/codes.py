"""The byte that a trigger box sends for each phase."""

from collections.abc import Mapping, Sequence

from devices.markers.spec import HIGHEST_CODE
from foundation.errors import UserError, suggest
from foundation.events import Event, PhaseCue
from foundation.settings.document import plain_key

Phase = tuple[str | None, str]  # its condition, if it has one, and its name

_SESSION_CODES = {"(start)": 251, "(pause)": 252, "(resume)": 253, "(end)": 254}


def phase_name(condition: str | None, phase: str) -> str:
    return f"{condition}/{phase}" if condition else phase


def code_name(event: Event) -> str:
    """Where an event stands in the table of codes, if it does."""
    if isinstance(event.what, PhaseCue):
        return phase_name(event.what.condition, event.what.phase)
    return f"({event.kind})"


def assign_codes(phases: Sequence[Phase], named: Mapping[str, int]) -> dict[str, int]:
    """Phases that the rig does not name count up alphabetically, so that no seed changes them."""
    bare_names = {phase_name(condition, phase): phase for condition, phase in phases}
    known = sorted({*bare_names, *bare_names.values()})
    for name in named:
        if plain_key(name) not in map(plain_key, known):
            raise UserError(
                f"The rig's markers.trigger_box.codes names '{name}', but the protocol has no "
                f"such phase. {suggest(name, known)}"
            )
    chosen = {plain_key(name): code for name, code in named.items()}
    free = (code for code in range(1, HIGHEST_CODE + 1) if code not in chosen.values())
    codes = {}
    for name, bare in sorted(bare_names.items()):
        codes[name] = chosen.get(plain_key(name)) or chosen.get(plain_key(bare)) or next(free, 0)
        if not codes[name]:
            raise UserError(
                f"The protocol has {len(bare_names)} different phases, and a trigger box has "
                f"{HIGHEST_CODE} codes. Let phases share one in markers.trigger_box.codes, with "
                f"a line such as '{bare}: 1'."
            )
    return codes | _SESSION_CODES
