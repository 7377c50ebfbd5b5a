"""A calibration, and how it corrects the sum of resistance. `empirical.towing.calibration` fits it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from empirical.resistance.likeness import Outlines, Shape, outlines_of, shape_of
from michell import Finding, Hull, InputError, Vessel
from michell.base import Floats, PerSpeed, Record, cached_property
from michell.geometry import hulls_of, wet_part

VISCOUS_PARTS = ("friction", "viscous_pressure", "spray")
"""The parts that follow the Reynolds number. The allowance, appendages and air are not the bare model's."""
WAVE_PARTS = ("wave", "transom")
"""The parts that follow Froude's law."""

# The correction is gone at this many times the highest Froude number tested, and at the lowest divided by it.
_FADED = 1.5
# Distances in shape. At the first, the error that a vessel shares with the tested one has fallen to 1/e.
# Past the second, a calibration did the tank's slender models no good.
_ALIKE, _FAR = 0.25, 0.2
_DRIFT = 0.25  # The change in a method's relative error for each unit of that distance, fitted to the tank's sisters.
_LEAST_BAND = 0.03  # Towing tests repeat no better.
_NINE_IN_TEN = 1.645  # standard deviations
_DOUBTS_OF_THE_TEST = ("calibration-large", "calibration-poor-fit")


class Theory(NamedTuple):
    """The keywords of `total_resistance` that a calibration holds for."""

    method: str
    real_fluid: bool
    friction_line: str


class Basis(NamedTuple):
    """What `calibrate` must know of a result besides its fields. `parts` has the forces, if the result does not."""

    outlines: Outlines
    theory: Theory
    overridden: tuple[str, ...]
    has_allowance: bool
    is_calibrated: bool
    parts: Mapping[str, PerSpeed] | None = None


@dataclass(frozen=True, eq=False)
class Calibration(Record):
    """Factors on the viscous and the wave parts of the resistance, fitted to a towing test by `calibrate`.

    Attributes
    ----------
    viscous_factor
        On the friction, the viscous pressure and the spray.
    froude, wave_factors
        Froude numbers from the lowest tested to the highest, and at each the factor on the waves and the transom.
    error_before, error_after
        The RMS relative error of the prediction at the test points, without and with the factors.
    points
        The number of test points that were used.
    method, real_fluid, friction_line
        Those of the prediction that was calibrated.
    shape
        The ratios of the tested vessel, by which another vessel is judged near it or far from it.
    warnings
        What was also raised as `RangeWarning`.
    """

    viscous_factor: float
    froude: Floats
    wave_factors: Floats
    error_before: float
    error_after: float
    points: int
    method: str
    real_fluid: bool
    friction_line: str
    shape: Shape
    warnings: tuple[Finding, ...]

    def factors(self, froude: PerSpeed) -> tuple[PerSpeed, PerSpeed]:
        """Return the factors on the viscous parts and on the wave parts. Both fade to 1 beyond the tested range.

        They are those of the tested shape. Another shape gets factors nearer 1. `calibrate` has an example.

        Parameters
        ----------
        froude
            Froude numbers on the wetted length at rest, one or an array.

        Returns
        -------
        viscous, wave
            Floats for one Froude number, and arrays for many.
        """
        strength = _strength(self.froude, froude)
        viscous, wave = self.viscous_factor**strength, np.exp(strength * self._log_wave_factor(froude))
        return (viscous, wave) if np.ndim(froude) else (float(viscous), float(wave))

    @cached_property
    def _log_wave_factor(self) -> "Spline":
        return Spline(self.froude, np.log(self.wave_factors))


class Spline:
    """A cubic spline in the logarithm of the Froude number. It is level at both ends, and beyond them."""

    def __init__(self, knots: Floats, values: Floats) -> None:
        from scipy.interpolate import CubicSpline  # Slow to import.

        self._ends, places = (knots[0], knots[-1]), np.log(knots)
        if len(knots) == 1:
            places, values = places + np.arange(2), values[[0, 0]]
        self._curve: Callable[[Floats], Floats] = CubicSpline(places, values, bc_type="clamped")

    def __call__(self, froude: PerSpeed) -> Floats:
        return self._curve(np.log(np.clip(froude, *self._ends)))


def _strength(tested: Floats, froude: PerSpeed) -> PerSpeed:
    """Return 1 within the tested range and 0 far beyond it, with no kink in slope or curvature."""
    froude = np.clip(froude, tested[0] / _FADED, tested[-1] * _FADED)
    beyond = np.log(np.maximum(np.maximum(tested[0] / froude, froude / tested[-1]), 1)) / math.log(_FADED)
    return np.maximum(1 - beyond**3 * (10 + beyond * (6 * beyond - 15)), 0)


def _weight(calibration: Calibration, distance: float) -> float:
    """Return the power to which the factors are raised for a vessel at this distance in shape.

    To that vessel, the test is a measurement of its own error with a noise that grows with the distance. This is the
    weight of least mean square error: a large error carries far, and a small one only to close variants.
    """
    error = calibration.error_before
    return 1 / (1 + (_DRIFT * distance / error) ** 2) if error else 1.0


def held_for(calibration: Calibration, vessel: Hull | Vessel) -> Calibration:
    """Return a calibration that gives every shape the factors of this vessel, as a search from that vessel needs."""
    weight = _weight(calibration, calibration.shape.distance(shape_of(outlines_of(vessel))))
    viscous, wave = calibration.viscous_factor**weight, calibration.wave_factors**weight
    # An infinite error has the weight 1 at any distance.
    return replace(calibration, viscous_factor=viscous, wave_factors=wave, error_before=math.inf)


class Correction:
    """A calibration as it applies to one vessel. The vessel's length and shape are those at rest, at any attitude.

    Attributes
    ----------
    distance
        From the tested vessel in shape.
    findings
        Where the calibration does not suit the vessel or the theory, and where its test is in doubt.
    """

    def __init__(self, calibration: Calibration, vessel: Hull | Vessel, theory: Theory) -> None:
        if not isinstance(calibration, Calibration):
            raise InputError(f"calibration is {calibration!r:.60}, but must be a result of empirical.calibrate.")
        self._calibration = calibration
        self._length = max(wet_part(hull).length for hull in hulls_of(vessel))
        self.distance = calibration.shape.distance(shape_of(outlines_of(vessel)))
        self._weight = _weight(calibration, self.distance)
        self.findings = _theory_findings(calibration, theory)
        self._shared = 0.0 if self.findings else math.exp(-self.distance / _ALIKE)
        if self.distance > _FAR:
            template = (
                "The vessel is far in shape from the one that was towed: the distance is {distance:.2f}, and the limit "
                "is {limit:g}. The test says little of this vessel. Compare the result with the uncalibrated one."
            )
            self.findings += (Finding("calibration-far-shape", template, distance=self.distance, limit=_FAR),)
        self.findings += tuple(each for each in calibration.warnings if each.code in _DOUBTS_OF_THE_TEST)

    def factors(self, speed: PerSpeed, gravity: float) -> dict[str, PerSpeed]:
        """Return the factor on each part that is corrected."""
        viscous, wave = self._factors(speed / math.sqrt(gravity * self._length))
        return dict.fromkeys(VISCOUS_PARTS, viscous) | dict.fromkeys(WAVE_PARTS, wave)

    def narrowed(self, square: PerSpeed, speed: PerSpeed, gravity: float, total: PerSpeed, wave: PerSpeed) -> PerSpeed:
        """Return the square of the band's half-width, N², given that of the method alone and the corrected forces.

        The test removes the share of the method's error that the two vessels have in common. The rest stays, and so
        much of the correction is itself an error. The test's own error, and what the fit left, are added.
        """
        calibration, froude = self._calibration, speed / math.sqrt(gravity * self._length)
        on_viscous, on_wave = self._factors(froude)
        change = wave * (1 - 1 / on_wave) + (total - wave) * (1 - 1 / on_viscous)
        shared = self._shared * _strength(calibration.froude, froude)
        of_test = (_LEAST_BAND**2 + (_NINE_IN_TEN * calibration.error_after) ** 2) * total**2
        narrow = (1 - shared) * square + ((1 - shared) * _NINE_IN_TEN * change) ** 2 + shared * of_test
        return float(narrow) if type(square) is float else narrow

    def _factors(self, froude: PerSpeed) -> tuple[PerSpeed, PerSpeed]:
        viscous, wave = self._calibration.factors(froude)
        return viscous**self._weight, wave**self._weight


def _theory_findings(calibration: Calibration, theory: Theory) -> tuple[Finding, ...]:
    template = (
        "The calibration was fitted with {name} {fitted}, but is used with {used}. "
        "It corrects errors that this prediction may not have. Calibrate again with the same settings."
    )
    return tuple(
        Finding("calibration-other-method", template, name=name, fitted=getattr(calibration, name), used=used)
        for name, used in theory._asdict().items()
        if getattr(calibration, name) != used
    )
