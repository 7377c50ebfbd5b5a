"""A towing test beside its model's prediction, before and after calibration."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from empirical import Calibration
from michell import Finding
from michell.base import Floats, merged, with_codes
from michell_design.cases.case import Case, TowedModel, resistance_of


@dataclass(frozen=True, eq=False)
class CalibrationStudy:
    """The test points that have a prediction, by rising speed. Speeds in m/s and forces in N are the model's.

    `unit_force` is ½ρU²S, and `uncertainty` is that of the prediction `after` calibration.
    """

    towed: TowedModel
    calibration: Calibration
    speed: Floats
    froude: Floats
    unit_force: Floats
    measured: Floats
    before: Floats
    after: Floats
    uncertainty: Floats
    warnings: tuple[Finding, ...]

    def columns(self) -> dict[str, list[float]]:
        """Return the numbers at each test point, for CSV and JSON."""
        names = "froude", "measured", "before", "after", "uncertainty"
        viscous, wave = self.calibration.factors(self.froude)
        factors = {"viscous_factor": viscous.tolist(), "wave_factor": wave.tolist()}
        return {"model_speed": self.speed.tolist(), **{name: getattr(self, name).tolist() for name in names}, **factors}

    def to_dict(self) -> dict[str, Any]:
        """Return the fitted parameters and the test points, ready for `json.dumps`."""
        towed, findings = self.towed, with_codes(notes=self.towed.test.notes, warnings=self.warnings)
        named = {"name": towed.case.name, "towing_test": towed.path.name, "scale": towed.scale}
        return named | {"calibration": self.calibration.to_dict()} | self.columns() | findings


def study_calibration(case: Case, towed: TowedModel) -> CalibrationStudy:
    """Compute the `towed` model of a case by that case's method. The warnings are in the result."""
    before, calibration = towed.fit(case)
    after = resistance_of(towed.computed_as(case, calibrated=True), np.unique(before.speed))
    speeds = np.array(towed.case.speeds)
    kept = np.flatnonzero(np.isin(speeds, after.speed))
    kept = kept[np.argsort(speeds[kept], kind="stable")]
    rows, first = np.searchsorted(after.speed, speeds[kept]), np.unique(before.speed, return_index=True)
    return CalibrationStudy(
        towed,
        calibration,
        speed=speeds[kept] / towed.scale**0.5,
        froude=after.froude[rows],
        unit_force=(after.total / after.coefficient)[rows] / towed.force_ratio,
        measured=towed.measured[kept] / towed.force_ratio,
        before=before.total[first[1][np.searchsorted(first[0], speeds[kept])]] / towed.force_ratio,
        after=after.total[rows] / towed.force_ratio,
        uncertainty=after.uncertainty[rows] / towed.force_ratio,
        warnings=merged(after.warnings + calibration.warnings),
    )
