"""The fit of a prediction to a towing test.

The logarithms of the factors have a Gaussian prior about zero, and the fit is the most probable one given the test
(Rasmussen & Williams 2006, chapters 2 and 5). So a factor stays near 1 unless the test points say otherwise.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import refuse_unless
from empirical.resistance.correction import VISCOUS_PARTS, WAVE_PARTS, Basis, Calibration, Spline
from empirical.resistance.likeness import shape_of
from empirical.resistance.total import basis_of
from michell import Finding, InputError
from michell.base import Floats, real_array, warns

# Standard deviations of logarithms: of a test point, of the viscous factor, and of the wave factors' common level.
_SCATTER, _VISCOUS, _LEVEL = 0.01, 0.06, 0.5
# Those of the wave factors about that level. The one under which the test is likeliest is taken.
_VARIATIONS = (0.03, 0.1, 0.3, 0.9)
# In the logarithm of the Froude number: the reach of that variation, and the step between knots if they are few.
_REACH, _STEP, _MOST_KNOTS = 0.3, 0.08, 12
_WAVES_BEGIN = 0.15  # Below this Froude number there are too few waves to spend knots on.
# The ratio of test to prediction, either way, that is suspect, and that no error of the theory explains.
_SUSPECT, _IMPOSSIBLE = 1.5, 5.0
_LONGEST_MODEL = 15.0  # m. Anything longer is taken for a ship on trial, which has roughness.
_POOR_FIT = 0.06  # at any one test point


class _Points(NamedTuple):
    """The test points in use: the Froude number, and in N the test, the prediction and its two corrected shares."""

    froude: Floats
    measured: Floats
    total: Floats
    viscous: Floats
    wave: Floats


class _Fit(NamedTuple):
    """The logarithms of the viscous factor and then the wave factors, and the corrected totals in N."""

    log_evidence: float
    logarithms: Floats
    total: Floats


@warns
def calibrate(predicted: Any, measured: ArrayLike) -> Calibration:
    """Fit a correction to a towing test, so that the ship and its variants can be predicted from that test.

    The viscous parts of the resistance get one factor. The wave parts get a factor that varies smoothly with the
    Froude number. Each part then scales from model to ship by its own law. Pass the result as `calibration`.

    Parameters
    ----------
    predicted
        A result of `total_resistance` or of `seakeeping.running_attitude` for the model as it was towed: at its size,
        in the tank's water, at the test's speeds, and with ``correlation_allowance=0``.
    measured
        The resistance at each of those speeds, N. A point is left out if it is at rest, masked or not predicted.

    Returns
    -------
    Calibration
        The factors, and the error at the test points without and with them.

    Examples
    --------
    >>> import empirical, michell
    >>> model, tank = michell.shapes.wigley(length=4, beam=0.4, draft=0.25), michell.Water.fresh(18)
    >>> predicted = empirical.total_resistance(model, [1.6, 1.9, 2.2, 2.5], tank, correlation_allowance=0)
    >>> found = calibrate(predicted, 1.05 * predicted.total)
    >>> ship = model.scaled(length=100, beam=10, draft=6.25)
    >>> before, after = (empirical.total_resistance(ship, 10, calibration=each).total for each in (None, found))
    >>> round(after / before, 2), min(found.factors(0.3)) > 1
    (1.05, True)
    """
    basis = basis_of(predicted)
    if basis.is_calibrated:
        raise InputError("predicted is calibrated already. Compute it again without calibration.")
    points, findings = _points(predicted, basis, measured)
    findings += _ratio_findings(points)
    knots = _knots(points.froude)
    fit = max((_fitted(points, knots, variation) for variation in _VARIATIONS), key=lambda fit: fit.log_evidence)
    before, after = (math.sqrt(np.mean((total / points.measured - 1) ** 2)) for total in (points.total, fit.total))
    errors = np.abs(fit.total / points.measured - 1)
    if errors.max() > _POOR_FIT:
        template = (
            "At Froude number {froude:.3f} the calibrated prediction is still {error:.0%} off the test. "
            "Check the test points there, and that the hull is the one that was towed."
        )
        worst = points.froude.item(errors.argmax())
        findings += (Finding("calibration-poor-fit", template, error=float(errors.max()), froude=worst),)
    return Calibration(
        viscous_factor=math.exp(fit.logarithms[0]),
        froude=knots,
        wave_factors=np.exp(fit.logarithms[1:]),
        error_before=before,
        error_after=after,
        points=len(points.froude),
        **basis.theory._asdict(),
        shape=shape_of(basis.outlines),
        warnings=findings,
    )


def _points(predicted: Any, basis: Basis, measured: ArrayLike) -> tuple[_Points, tuple[Finding, ...]]:
    """Check the measured forces, and pair them with the prediction."""
    is_given = ~np.ma.getmaskarray(measured) if isinstance(measured, np.ma.MaskedArray) else True
    forces = real_array("measured", measured.filled(0) if isinstance(measured, np.ma.MaskedArray) else measured)
    speed = np.asarray(predicted.speed)
    if forces.shape != speed.shape:
        raise InputError(f"measured has the shape {forces.shape}, but must have a force for each speed: {speed.shape}.")
    is_tested = (speed > 0) & is_given
    refuse_unless(~is_tested | (np.isfinite(forces) & (forces > 0)), "measured", forces, "finite and above zero")

    def column(values: Any) -> Floats:
        return np.asarray(np.ma.filled(np.nan if values is None else values, np.nan), float)

    def share(names: tuple[str, ...]) -> Floats:
        parts = basis.parts or vars(predicted)
        return sum((column(parts[name]) for name in names if name not in basis.overridden), np.zeros(speed.shape))

    total = column(predicted.resistance if basis.parts else predicted.total)
    is_used = is_tested & np.isfinite(total)
    if not is_used.any():
        raise InputError("No test point has both a speed above zero and a prediction. Give at least one that has.")
    findings: tuple[Finding, ...] = ()
    if (lost := speed[is_tested & ~is_used]).size:
        template = "At {speeds:each speed} there is no prediction, so the calibration leaves out the test there."
        findings += (Finding("calibration-points-left-out", template, speeds=lost.tolist()),)
    if basis.has_allowance and basis.outlines.bodies.longest < _LONGEST_MODEL:
        text = (
            "The model's prediction has a correlation allowance, but a model is smooth. Give `correlation_allowance=0`."
        )
        findings += (Finding("calibration-with-allowance", text),)
    columns = column(predicted.froude), column(forces), total, share(VISCOUS_PARTS), share(WAVE_PARTS)
    return _Points(*(each[is_used] for each in columns)), findings


def _ratio_findings(points: _Points) -> tuple[Finding, ...]:
    """Point out a test so far from the prediction that a unit or the scale is likely to be wrong."""
    ratio = float(np.median(points.measured / np.maximum(points.total, 1e-200)))
    template = (
        "The test has {ratio:.3g} times the predicted resistance. Check its units and its scale, "
        "and that the hull is the one that was towed."
    )
    finding, size = Finding("calibration-large", template, ratio=ratio), max(ratio, 1 / ratio)
    if size > _IMPOSSIBLE:
        raise InputError(finding)
    return (finding,) if size > _SUSPECT else ()


def _knots(froude: Floats) -> Floats:
    """Return the Froude numbers at which the wave factor is fitted. The first and the last are the test's."""
    lowest, highest = froude.min(), froude.max()
    if highest < lowest * (1 + 1e-9):
        return np.array([lowest])
    start = _WAVES_BEGIN if lowest * math.exp(_STEP) < _WAVES_BEGIN < highest / math.exp(_STEP) else lowest
    count = min(math.ceil(math.log(highest / start) / _STEP) + 1, _MOST_KNOTS)
    return np.union1d([lowest], np.geomspace(start, highest, count))


def _fitted(points: _Points, knots: Floats, variation: float) -> _Fit:
    """Find the most probable factors under one prior, and how likely that prior makes the test."""
    from scipy.linalg import block_diag  # Slow to import.
    from scipy.optimize import least_squares

    apart = np.abs(np.subtract.outer(np.log(knots), np.log(knots)))
    # The unknowns are independent and of unit variance, and this matrix makes the logarithms of them.
    spread = block_diag(np.array([[_VISCOUS]]), np.linalg.cholesky(_LEVEL**2 + variation**2 * np.exp(-apart / _REACH)))
    to_points = Spline(knots, np.eye(len(knots)))(points.froude) @ spread[1:]

    def total(unknowns: Floats) -> Floats:
        changes = points.viscous * np.expm1(spread[0] @ unknowns) + points.wave * np.expm1(to_points @ unknowns)
        return np.asarray(np.maximum(points.total + changes, 1e-200))

    def residuals(unknowns: Floats) -> Floats:
        return np.concatenate([np.log(total(unknowns) / points.measured) / _SCATTER, unknowns])

    found = least_squares(residuals, np.zeros(len(spread)))
    slopes = np.asarray(found.jac)
    log_evidence = -found.cost - np.linalg.slogdet(slopes.T @ slopes)[1] / 2  # Laplace's approximation
    return _Fit(log_evidence, spread @ found.x, total(found.x))
