"""The rig's `vibrator` section. docs/setup/vibrator.md explains each setting."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field, PlainSerializer, ValidatorFunctionWrapHandler, field_validator

from devices.vibrators.limits import FREQUENCIES, HIGHEST_DUTY, LONGEST_BURST, TIME_SHARE
from foundation.settings.schema import Found, Section, one_of
from foundation.settings.units import Duration, Frequency, Share

# Each kind is the module of that name, and needs these settings.
KINDS = {"motor": ("port", "calibration"), "audio": ("device",), "simulated": ()}

_EXAMPLES = {
    "port": "Add a line such as 'port: COM3' or 'port: /dev/ttyACM0'.",
    "calibration": "Add 'calibration:' with lines such as '40%: 95 Hz' below it.",
    "device": "Add 'device:' with part of the name of the transducer's own sound card.",
}

Percent = Annotated[Share, PlainSerializer(lambda share: f"{100 * share:.10g}%")]


class VibratorSpec(Section):
    kind: Annotated[str, one_of(*KINDS)]
    port: str | None = None
    calibration: dict[Percent, Frequency] = {}  # from PWM duty
    device: Annotated[str, Field(min_length=1)] | None = None  # part of a sound device's name
    level: Percent = 0.3  # of the sound card's full scale
    longest_burst: Duration = LONGEST_BURST
    time_share: Percent = TIME_SHARE
    highest_duty: Percent = HIGHEST_DUTY

    @field_validator("calibration", mode="wrap")
    @classmethod
    def _rising(cls, written: Any, read: ValidatorFunctionWrapHandler) -> dict[float, float]:
        table = dict(sorted(read(written).items()))
        if len(table) < len(written):
            raise ValueError("a duty stands twice in this table. Keep one of the two lines.")
        for (duty, frequency), (next_duty, next_frequency) in pairwise(table.items()):
            if next_frequency <= frequency:
                raise ValueError(
                    f"{next_duty:.0%} gives {next_frequency:g} Hz, no more than {duty:.0%} with "
                    f"{frequency:g} Hz. A motor turns faster at a higher duty: measure again."
                )
        return table

    def _mistakes(self) -> Found:
        for name in KINDS[self.kind]:
            if not getattr(self, name):
                yield (), f"the kind '{self.kind}' needs '{name}'. {_EXAMPLES[name]}"
        for name, highest, written in (
            ("longest_burst", LONGEST_BURST, f"{LONGEST_BURST:g} s"),
            ("time_share", TIME_SHARE, f"{TIME_SHARE:.0%}"),
            ("highest_duty", HIGHEST_DUTY, f"{HIGHEST_DUTY:.0%}"),
        ):
            if not 0 < getattr(self, name) <= highest:
                yield (name,), f"use more than 0 and at most the built-in limit, {written}."
        if not self.level:
            yield ("level",), "at 0% nothing vibrates. Use more."
        for duty, frequency in self.calibration.items():
            if not 0.01 <= duty <= self.highest_duty:
                yield (
                    ("calibration",),
                    f"use duties from 1% to {self.highest_duty:.0%}, not {duty:.0%}.",
                )
            if not FREQUENCIES[0] <= frequency <= FREQUENCIES[1]:
                low, high = FREQUENCIES
                yield ("calibration",), f"use {low:g} to {high:g} Hz, not {frequency:g} Hz."

    def frequency_problem(self, frequency: float) -> str:
        """Why this vibrator cannot give the frequency; empty if it can."""
        calibrated = bool(self.calibration) and self.kind != "audio"
        known = self.calibration.values() if calibrated else FREQUENCIES
        low, high = min(known), max(known)
        if low <= frequency <= high:
            return ""
        span = f"{low:g} to {high:g} Hz" if low < high else f"only {low:g} Hz"
        advice = ", or add a measured line to the rig's vibrator.calibration" if calibrated else ""
        return (
            f"The protocol vibrates at {frequency:g} Hz, but the vibrator "
            f"{'is calibrated for' if calibrated else 'gives'} {span}. "
            f"Change the protocol's 'vibrate'{advice}."
        )

    def duty_for(self, frequency: float) -> float:
        """Linear between the calibration's lines, and never beyond them."""
        for (duty, low), (next_duty, high) in pairwise(self.calibration.items()):
            if frequency <= high:
                return duty + (next_duty - duty) * max(0.0, frequency - low) / (high - low)
        return max(self.calibration)
