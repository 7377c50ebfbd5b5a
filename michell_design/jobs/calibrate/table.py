"""A calibration as columns and sentences."""

from michell_design.cases.case import Case, calibration_of, towed_of
from michell_design.jobs.calibrate.study import CalibrationStudy
from michell_design.output.columns import Column, alike


def point_columns(study: CalibrationStudy) -> list[Column]:
    """Return the model's resistance at each test point, the errors of its prediction, and the wave factor."""
    errors = {"Error before": study.before, "Error after": study.after}
    return [
        Column("Model", "m/s", study.speed.tolist(), ".3f"),
        Column("Froude", "number", study.froude.tolist(), ".3f"),
        *alike({"Test": study.measured, "Before": study.before, "After": study.after}, "N"),
        *(Column(name, "%", (100 * (total / study.measured - 1)).tolist(), "+z.1f") for name, total in errors.items()),
        Column("Wave", "factor", study.calibration.factors(study.froude)[1].tolist(), ".3f"),
    ]


def describe_calibration(case: Case) -> list[str]:
    """Say to what test a case is calibrated, and what that changes. The list is empty if it is not calibrated."""
    if not ((towed := towed_of(case)) and (found := calibration_of(case))):
        return []
    waves = " to ".join(dict.fromkeys(f"{each:.2f}" for each in (found.wave_factors.min(), found.wave_factors.max())))
    froude = " to ".join(dict.fromkeys(f"{each:.2f}" for each in found.froude[[0, -1]]))
    return [
        f"The resistance is calibrated to {towed.path.name}, a towing test of {towed.case.name} at 1:{towed.scale:g}. "
        f"The viscous parts are multiplied by {found.viscous_factor:.3f}, and the waves and the transom by {waves}. "
        f"The RMS error at the test points goes from {found.error_before:.1%} to {found.error_after:.1%}. "
        f"The test covers Froude number {froude}, and the correction fades beyond that."
    ]
