"""Total resistance for an optimiser, which holds the grid and the speeds fixed and varies the offsets."""

import math
from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from empirical.resistance.allowance import CORRELATION_ALLOWANCE, Allowance
from empirical.resistance.appendages import Appendage
from empirical.resistance.bodies import Bodies, Body, Varying
from empirical.resistance.components import COMPONENTS, INDEPENDENT_OF_OFFSETS, Terms
from empirical.resistance.correction import Calibration
from empirical.resistance.options import (
    AIR_DENSITY,
    AIR_DRAG_COEFFICIENT,
    SPRAY_COEFFICIENT,
    Overrides,
    checked_options,
)
from empirical.resistance.total import TotalResistance, flow_round, summed, terms_of
from empirical.transom import Face
from michell import Finding, Hull, Vessel, Water
from michell.base import (
    Batch,
    Floats,
    Gradients,
    Grids,
    PerSpeed,
    as_water,
    cached_property,
    issue_warnings,
    single_grid,
)
from michell.geometry import Measure, Measures, body_label, hulls_of, reshaped, wet_part
from michell.loops import Buoyant, Differentiable, Formula, unwarned_evaluator

# An optimiser may try offsets past their bounds. Measures are held above this, so that its results stay finite.
_LEAST_MEASURE = 1e-60


class TotalEvaluator(Buoyant, Differentiable):
    """The total of `total_resistance` as a function of the offsets alone, with its gradient.

    Each body keeps its outline, and so its length and draft. The waves are thin-ship theory's. A call takes the hull's
    whole (nx, nz) grid of half-breadths in m, or for a vessel a sequence of grids. Leading axes are a batch of hulls.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies. It fixes the grids.
    speed
        m/s, one or an array.
    water
        Deep, open sea water at 15 °C if not given.
    real_fluid
        Whether to correct the theory as towing tests suggest.
    friction_line
        "ittc57", "prandtl-schlichting" or "katsui".
    form_factor
        k: one number, or one for each body. If given, it is the same for all offsets. If not, it follows them.
    correlation_allowance, roughness_height
        C_A, or "ittc78" for the ITTC's formula; and for that formula the roughness, m.
    appendages
        Any number of `Appendage`.
    spray_coefficient
        The spray drag of each strut at high speed, over ½ρU² times its thickness squared.
    frontal_area, air_drag_coefficient, air_density
        For the drag in still air of all that is above water: m², on that area, and kg/m³.
    overrides
        Parts to replace, by name, in N, as in `total_resistance`. Each is the same for all offsets.
    rtol
        Relative tolerance of the integral over wave angles.
    rough
        Whether the offsets may be rough, as in `michell.WaveEvaluator`.
    workers
        Threads that share a batch.
    calibration
        A result of `calibrate`. All offsets get the factors of the vessel given.

    Attributes
    ----------
    vessel, speed, water
        As given.
    waves
        The `michell.WaveEvaluator` of the waves alone, with no calibration.
    warnings
        What was raised as `RangeWarning` for the hull given.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> evaluate = TotalEvaluator(hull, 9.4)
    >>> (evaluate([hull.half_breadths, hull.half_breadths / 2]) / 1000).round()
    array([237., 151.])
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
        calibration: Calibration | None = None,
    ) -> None:
        self._prepare(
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
            rough=rough,
            workers=workers,
            calibration=calibration,
        )
        issue_warnings(self.warnings)

    @classmethod
    def _unwarned(cls, vessel: Hull | Vessel, speed: ArrayLike, water: Water | None, **keywords: Any) -> Self:
        evaluator = cls.__new__(cls)
        cls._prepare(evaluator, vessel, speed, water, **keywords)
        return evaluator

    def _prepare(
        self, vessel: Hull | Vessel, speed: ArrayLike, water: Water | None, *, rough: bool = False, **keywords: Any
    ) -> None:
        hulls, options = hulls_of(vessel), checked_options(vessel, **keywords)
        self.vessel, self.water = vessel, as_water(water)
        flow = flow_round(vessel, speed, self.water, options)
        parent = summed(vessel, flow, terms_of(vessel, flow.speed, self.water, options))
        real_fluid, rtol, workers = options.flow.real_fluid, options.flow.rtol, options.flow.workers
        self.waves = unwarned_evaluator(
            vessel, speed, self.water, real_fluid=real_fluid, rtol=rtol, rough=rough, workers=workers
        )
        # The user's functions have been called, and need not be kept or pickled.
        terms = terms_of(vessel, np.ravel(flow.speed), self.water, options._replace(overrides={}))
        factors = options.correction.factors(terms.conditions.speed, self.water.gravity) if options.correction else {}
        self._drag = _other_drags(terms, parent, {*INDEPENDENT_OF_OFFSETS, *options.overrides}, factors)
        self._wave_factors: Floats | None = factors.get("wave")
        self._grids, self._workers = [hull.half_breadths.shape for hull in hulls], int(workers)
        self._has_waves = "wave" not in options.overrides
        # The shape of the offsets for which the kernels do everything.
        is_single = self._has_waves and isinstance(vessel, Hull) and not np.ndim(flow.speed)
        self._single = self._grids[0] if is_single else None
        self.warnings = parent.warnings + _length_findings(hulls, rtol)

    @property
    def speed(self) -> PerSpeed:
        """m/s."""
        return self.waves.speed

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_measures", "_metacentres")}

    def __call__(self, half_breadths: Grids) -> PerSpeed:
        """Return the total resistance, N, of shape (*batch, speeds). One speed drops its axis.

        Parameters
        ----------
        half_breadths
            m: the hull's (nx, nz) grid with any leading axes for a batch, or for a vessel a sequence of such grids.

        Returns
        -------
        float or array
            N.
        """
        grid = single_grid(half_breadths, self._single)
        if grid is not None and math.isfinite(value := self._single_total(grid, self.waves(grid), None)):
            return value
        batch = self._batch(half_breadths)
        return self._total(batch, self.waves(batch.arrays if batch.several else batch.arrays[0]), ())

    def value_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Return the total resistance, N, and its derivative by each offset, N/m.

        Parameters
        ----------
        half_breadths
            m: the hull's (nx, nz) grid with any leading axes for a batch, or for a vessel a sequence of such grids.

        Returns
        -------
        values, gradients
            N as (*batch, speeds), and N/m with (nx, nz) appended. A vessel has a gradient for each body.
        """
        if (grid := single_grid(half_breadths, self._single)) is not None:
            waves, gradient = self.waves.value_and_gradient(grid)
            if math.isfinite(value := self._single_total(grid, waves, gradient)):
                return value, gradient
        batch = self._batch(half_breadths)
        waves, gradients = self.waves.value_and_gradient(batch.arrays if batch.several else batch.arrays[0])
        return self._total(batch, waves, gradients if batch.several else (gradients,)), gradients

    def volume_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Return the displaced volume, m³, of shape (*batch,), and its derivative by each offset.

        Parameters
        ----------
        half_breadths
            m: the hull's (nx, nz) grid with any leading axes for a batch, or for a vessel a sequence of such grids.

        Returns
        -------
        values, gradients
            m³, and m² with (nx, nz) appended.
        """
        return self._measures.volume(self._batch(half_breadths))

    def wetted_area_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Return the wetted area, m², and its derivative by each offset.

        Parameters
        ----------
        half_breadths
            m: the hull's (nx, nz) grid with any leading axes for a batch, or for a vessel a sequence of such grids.

        Returns
        -------
        values, gradients
            m², and m with (nx, nz) appended.
        """
        return self._measures.wetted_area(self._batch(half_breadths))

    @cached_property
    def _measures(self) -> Measures:
        return Measures(self.vessel, self._workers)

    def _batch(self, half_breadths: Grids) -> Batch:
        return Batch(half_breadths, self._grids, isinstance(self.vessel, Vessel))

    def _single_total(self, grid: Floats, waves: float, gradient: Floats | None) -> float:
        """Do the work of `_total` for one hull at one speed."""
        if self._wave_factors is not None:
            waves *= self._wave_factors.item()
            if gradient is not None:
                gradient *= self._wave_factors
        return waves + self._measures.single(grid, self._drag.program, gradient)

    def _total(self, batch: Batch, waves: PerSpeed, gradients: Iterable[Floats]) -> PerSpeed:
        """Add the other drags to the waves, and in place to their gradients."""
        values = np.array(waves).reshape(batch.count, np.size(self.speed))
        targets = [each.reshape(values.shape + each.shape[-2:]) for each in gradients]
        for each in () if self._has_waves else (values, *targets):
            each.fill(0)
        if self._wave_factors is not None:
            values *= self._wave_factors
            for each in targets:
                each *= self._wave_factors[:, None, None]
        self._measures.add(batch, self._drag, values, targets)
        return values.reshape(np.shape(waves)) if np.ndim(waves) else values.item()


unwarned_total_evaluator = TotalEvaluator._unwarned  # noqa: SLF001 - this file's own class
"""Build a `TotalEvaluator` that lists its findings and does not raise them."""


def _other_drags(terms: Terms, parent: TotalResistance, held: set[str], factors: dict[str, Floats]) -> Formula:
    """Return the sum of all components but the waves, in N, as a formula of the measures that the offsets change.

    The components that are `held` keep the values that they have in the `parent` result. `factors` are a
    calibration's, by component.
    """

    def drag(measures: list[list[Varying]]) -> PerSpeed:
        each = list(map(_with_measures, terms.bodies.each, measures))
        varying = Terms(Bodies(each, terms.bodies.neighbours), terms.conditions)
        force = sum(np.ravel(getattr(parent, name)) for name in sorted(held))
        for name, component in COMPONENTS.items():
            if name not in held:
                force = force + (factors[name] * component(varying) if name in factors else component(varying))
        return force

    return Formula(drag, (len(terms.bodies.each), Measure.COUNT), len(terms.conditions.speed))


def _with_measures(body: Body, measures: list[Varying]) -> Body:
    measures = [np.maximum(each, _LEAST_MEASURE) for each in measures]
    transom = body.transom
    if transom:
        area = measures[Measure.TRANSOM_AREA]
        transom = Face(area, measures[Measure.TRANSOM_MOMENT] / area, transom.pressure_depth)
    varying = measures[Measure.AREA], measures[Measure.VOLUME], measures[Measure.BEAM], measures[Measure.FULLEST]
    return Body(body.kind, body.length, body.draft, body.height, *varying, transom)


def _length_findings(hulls: tuple[Hull, ...], rtol: float) -> tuple[Finding, ...]:
    """Point out a body whose length depends on its offsets: what lies astern of a narrow transom counts in part."""
    findings = []
    for index, hull in enumerate(hulls):
        body = wet_part(hull)
        if body.transom_area > 0:
            forward = np.interp(hull.stations, [body.stern, body.middle], [0, 1])[:, None]
            lengths = [wet_part(reshaped(hull, aft + (1 - aft) * forward)).run for aft in (0.7, 1.3)]
            if (change := float(np.ptp(lengths)) / body.run) > rtol:
                template = (
                    "The transom of {body} is so narrow that its breadth moves the body's length, by some "
                    "{change:.2%}. The evaluator holds that length, so check its totals by total_resistance."
                )
                findings.append(Finding("length-held", template, body=body_label(hulls, index), change=change))
    return tuple(findings)
