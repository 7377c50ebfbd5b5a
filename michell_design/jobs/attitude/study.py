"""A case's running attitude, under its own drive and the others."""

from dataclasses import dataclass
from typing import Any

from michell import Finding
from michell.base import with_codes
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
    """A case's running attitudes. A drive is the way in which the vessel is pushed or towed.

    `chosen` is the result for the case's own drive. `drives` has the results for all four if the case has a shaft,
    and otherwise only `chosen`.
    """

    case: Case
    chosen: RunningAttitude
    drives: tuple[RunningAttitude, ...]

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """The warnings of the chosen drive, then any further ones of the other drives."""
        added = [
            f"{DRIVE_NAMES[result.drive]}: " + finding
            for result in self.drives
            for finding in result.warnings
            if finding not in self.chosen.warnings
        ]
        return (*self.chosen.warnings, *added)

    def to_dict(self) -> dict[str, Any]:
        """Return the chosen drive's fields, and each drive's under ``drives``, ready for `json.dumps`."""
        return {
            "name": self.case.name,
            "method": calls.method(keys_of(self.case)).name,
            **self.chosen.to_dict(),
            "drives": {result.drive: result.to_dict() for result in self.drives},
            **with_codes(notes=self.case.notes + self.chosen.notes, warnings=self.case.warnings + self.warnings),
        }


def study_attitude(case: Case) -> AttitudeStudy:
    """Find a case's running attitude at its own speeds. The warnings are in the result, and are not raised."""
    chosen = solved(balance_of(case, None))
    drives = DRIVES if calls.shaft(keys_of(case)) else (chosen.drive,)
    results = (chosen if one == chosen.drive else solved(balance_of(case, None, drive=one)) for one in drives)
    return AttitudeStudy(case, chosen, tuple(results))
