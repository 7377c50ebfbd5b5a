"""A case's running attitude, under its own drive and the others."""

from dataclasses import dataclass
from typing import Any

from michell_design.cases import calls
from michell_design.cases.case import Case, balance_of, keys_of
from seakeeping import RunningAttitude
from seakeeping.attitude.drives import DRIVES
from seakeeping.attitude.result import solved

DRIVE_NAMES = dict(
    zip(
        DRIVES,
        ("Self-propelled", "Towed on the shaft line", "Towed at the centre of mass", "Towed and unloaded"),
        strict=True,
    )
)


@dataclass(frozen=True, eq=False)
class AttitudeStudy:
    """`chosen` is for the case's own drive. `drives` has all four if there is a shaft, and else that one alone."""

    case: Case
    chosen: RunningAttitude
    drives: tuple[RunningAttitude, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the chosen drive, then whatever the others add."""
        added = [
            f"{DRIVE_NAMES[result.drive]}: {text}"
            for result in self.drives
            for text in result.warnings
            if text not in self.chosen.warnings
        ]
        return (*self.chosen.warnings, *added)

    def to_dict(self) -> dict[str, Any]:
        """Return the chosen drive's fields, and each drive's under ``drives``, ready for `json.dumps`."""
        return {
            "name": self.case.name,
            "method": calls.method(keys_of(self.case)).name,
            **self.chosen.to_dict(),
            "drives": {result.drive: result.to_dict() for result in self.drives},
            "notes": [*self.case.notes, *self.chosen.notes],
            "warnings": [*self.case.warnings, *self.warnings],
        }


def study_attitude(case: Case) -> AttitudeStudy:
    """Balance a case at its own speeds, and leave the raising of the warnings to the caller."""
    chosen = solved(balance_of(case, None))
    drives = DRIVES if calls.shaft(keys_of(case)) else (chosen.drive,)
    results = (chosen if one == chosen.drive else solved(balance_of(case, None, drive=one)) for one in drives)
    return AttitudeStudy(case, chosen, tuple(results))
