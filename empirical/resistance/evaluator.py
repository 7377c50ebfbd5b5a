"""Total resistance for an optimiser, which holds the grid and the speeds fixed and varies the offsets."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from empirical.resistance import fitted
from empirical.resistance.additions import Appendage
from empirical.resistance.allowance import CORRELATION_ALLOWANCE, Allowance, allowance_at
from empirical.resistance.bodies import measure
from empirical.resistance.confinement import confinement
from empirical.resistance.total import AIR_DENSITY, AIR_DRAG_COEFFICIENT, SPRAY_COEFFICIENT, Overrides, total_resistance
from empirical.resistance.varying_drag import VaryingDrag
from michell import Hull, Vessel, Water, WaveEvaluator
from michell.base import Batch, Floats, Gradients, Grids, PerSpeed, cached_property, issue_warnings, quietly
from michell.geometry import Measures, body_label, hulls_of, reshaped, wet_part


class TotalEvaluator:
    """The total of `total_resistance` as a function of the offsets alone, with its gradient.

    Offsets, batches, vessels and shapes are as for `michell.WaveEvaluator`. Each body keeps its outline, and so its
    length and draft. The waves are thin-ship theory's.

    Parameters
    ----------
    vessel, speed, water, real_fluid, friction_line, form_factor, correlation_allowance, roughness_height, appendages
        As for `total_resistance`.
    spray_coefficient, frontal_area, air_drag_coefficient, air_density, overrides
        Likewise. A form factor that is given, or a part that is replaced, is the same for all offsets.
    rtol, rough, workers
        As for `michell.WaveEvaluator`.

    Attributes
    ----------
    vessel, speed, water
        As given.
    waves
        The `michell.WaveEvaluator` of the waves alone.
    warnings
        What was raised as `RangeWarning` for the hull given.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> evaluate = TotalEvaluator(hull, 9.4)
    >>> (evaluate([hull.half_breadths, hull.half_breadths / 2]) / 1000).round()
    array([206., 143.])
    """

    def __init__(
        self,
        vessel: Hull | Vessel,
        speed: ArrayLike,
        water: Water | None = None,
        *,
        real_fluid: bool = True,
        friction_line: str = "ittc57",
        form_factor: ArrayLike | None = None,
        correlation_allowance: Allowance = CORRELATION_ALLOWANCE,
        roughness_height: float | None = None,
        appendages: Iterable[Appendage] = (),
        spray_coefficient: float = SPRAY_COEFFICIENT,
        frontal_area: float = 0.0,
        air_drag_coefficient: float = AIR_DRAG_COEFFICIENT,
        air_density: float = AIR_DENSITY,
        overrides: Overrides | None = None,
        rtol: float = 1e-4,
        rough: bool = False,
        workers: int = 1,
    ) -> None:
        with quietly():
            # This checks the keywords too.
            parent = total_resistance(
                vessel,
                speed,
                water,
                real_fluid=real_fluid,
                friction_line=friction_line,
                form_factor=form_factor,
                correlation_allowance=correlation_allowance,
                roughness_height=roughness_height,
                appendages=appendages,
                spray_coefficient=spray_coefficient,
                frontal_area=frontal_area,
                air_drag_coefficient=air_drag_coefficient,
                air_density=air_density,
                overrides=overrides,
                rtol=rtol,
            )
            self.waves = WaveEvaluator(
                vessel, speed, water, real_fluid=real_fluid, rtol=rtol, rough=rough, workers=workers
            )
        self.vessel, self.water, hulls = vessel, self.waves.water, hulls_of(vessel)
        speeds, longest = np.ravel(parent.speed), measure(vessel).longest
        allowance, _ = allowance_at(correlation_allowance, roughness_height, speeds, longest, self.water)
        self._drag = VaryingDrag(
            hulls,
            parent,
            self.water,
            fitted.constants("thin-ship", real_fluid),
            confinement(vessel, self.water),
            replaced=tuple(overrides or ()),
            friction_line=friction_line,
            estimate_form_factors=form_factor is None,
            allowance=allowance,
            spray_coefficient=float(spray_coefficient),
        )
        self._grids, self._workers = [hull.half_breadths.shape for hull in hulls], int(workers)
        self._has_waves = "wave" not in (overrides or ())
        self.warnings = parent.warnings + _length_findings(hulls, rtol)
        issue_warnings(self.warnings)

    @property
    def speed(self) -> PerSpeed:
        """m/s."""
        return self.waves.speed

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_measures"}

    def __call__(self, half_breadths: Grids) -> PerSpeed:
        """Return the total resistance, N."""
        batch = self._batch(half_breadths)
        return self._total(batch, self.waves(batch.arrays if batch.several else batch.arrays[0]), ())

    def value_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Return the total resistance, N, and its derivative by each offset, N/m."""
        batch = self._batch(half_breadths)
        waves, gradients = self.waves.value_and_gradient(batch.arrays if batch.several else batch.arrays[0])
        return self._total(batch, waves, gradients if batch.several else (gradients,)), gradients

    def volume_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Return the displaced volume, m³, of shape (*batch,), and its derivative by each offset."""
        return self._measures.volume(self._batch(half_breadths))

    def wetted_area_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Return the wetted area, m², and its derivative by each offset."""
        return self._measures.wetted_area(self._batch(half_breadths))

    def centre_of_buoyancy_and_gradient(self, half_breadths: Grids) -> tuple[Floats, Gradients]:
        """Return the x, y and z of the volume's centre, m, as (*batch, 3), and their derivatives by each offset."""
        return self._measures.centre_of_buoyancy(self._batch(half_breadths))

    @cached_property
    def _measures(self) -> Measures:
        return Measures(self.vessel, self._workers)

    def _batch(self, half_breadths: Grids) -> Batch:
        return Batch(half_breadths, self._grids, isinstance(self.vessel, Vessel))

    def _total(self, batch: Batch, waves: PerSpeed, gradients: Iterable[Floats]) -> PerSpeed:
        """Add the other drags to the waves, and in place to their gradients."""
        values = np.array(waves).reshape(batch.count, np.size(self.speed))
        targets = [each.reshape(values.shape + each.shape[-2:]) for each in gradients]
        for each in () if self._has_waves else (values, *targets):
            each.fill(0)
        self._measures.add(batch, self._drag, values, targets)
        return values.reshape(np.shape(waves)) if np.ndim(waves) else values.item()


def _length_findings(hulls: tuple[Hull, ...], rtol: float) -> tuple[str, ...]:
    """Point out a body whose length depends on its offsets: what lies astern of a narrow transom counts in part."""
    findings = []
    for index, hull in enumerate(hulls):
        body = wet_part(hull)
        if body.transom_area > 0:
            forward = np.interp(hull.stations, [body.stern, body.middle], [0, 1])[:, None]
            lengths = [wet_part(reshaped(hull, aft + (1 - aft) * forward)).run for aft in (0.7, 1.3)]
            if (change := float(np.ptp(lengths)) / body.run) > rtol:
                findings.append(
                    f"The transom of {body_label(hulls, index)} is so narrow that its breadth moves the body's length, "
                    f"by some {change:.2%}. The evaluator holds that length, so check its totals by total_resistance."
                )
    return tuple(findings)
