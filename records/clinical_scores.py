"""A patient's clinical scores over time, as the therapist measured them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from foundation.errors import UserError, explaining
from foundation.text_files import read_versioned_json, write_json
from records.patients import Patient

FORMAT = 1
_FILE = "clinical-scores.json"


@dataclass(frozen=True)
class Scale:
    title: str
    highest: int  # the lowest is 0
    step: float = 1.0

    def check(self, value: float) -> float:
        if not 0 <= value <= self.highest or round(value / self.step, 6) % 1:
            kind = "a whole number" if self.step == 1 else f"a number in steps of {self.step}"
            raise UserError(
                f"{self.title} cannot be {value:g}. Use {kind} from 0 to {self.highest}."
            )
        return value


SCALES = {
    "fugl_meyer_arm": Scale("Fugl-Meyer arm", 66),
    "fugl_meyer_leg": Scale("Fugl-Meyer leg", 34),
    "fugl_meyer_motor": Scale("Fugl-Meyer motor total", 100),
    "mmse": Scale("MMSE", 30),
    "pain": Scale("Pain", 10, step=0.1),
}

Scores = dict[date, dict[str, float]]  # by day, then by scale


def check_day(day: date) -> date:
    if not date(1900, 1, 1) <= day <= date.today():
        when = "in the future" if day > date.today() else "too long ago"
        raise UserError(f"{day.isoformat()} is {when}. Check the date.")
    return day


def read_scores(patient: Patient) -> Scores:
    """Oldest first."""
    path = patient.folder / _FILE
    if not path.is_file():
        return {}
    try:
        days = read_versioned_json(path, newest=FORMAT)["days"]
        return {
            date.fromisoformat(day): {key: SCALES[key].check(v) for key, v in days[day].items()}
            for day in sorted(days)
        }
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise UserError(f"{path} is damaged near {error}. Mend or restore it.") from None


def store_scores(patient: Patient, changes: Mapping[date, Mapping[str, float | None]]) -> None:
    """Each value replaces the one of its day and scale. None removes it."""
    scores = read_scores(patient)
    for day, values in changes.items():
        merged = {**scores.get(check_day(day), {}), **values}
        scores[day] = {key: SCALES[key].check(v) for key, v in merged.items() if v is not None}
    days = {day.isoformat(): scores[day] for day in sorted(scores) if scores[day]}
    with explaining(f"Cannot write to {patient.folder}"):
        write_json(patient.folder / _FILE, {"format": FORMAT, "days": days})
