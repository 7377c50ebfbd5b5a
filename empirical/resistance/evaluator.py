"""Total resistance for an optimiser, which holds the grid and the speeds fixed and varies the offsets."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from empirical.resistance.allowance import CORRELATION_ALLOWANCE, Allowance
from empirical.resistance.appendages import Appendage
from empirical.resistance.bodies import Bodies, Body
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
from michell.base import Batch, Floats, Gradients, Grids, PerSpeed, as_water, cached_property, issue_warnings
from michell.geometry import Measure, Measures, body_label, hulls_of, reshaped, wet_part
from michell.loops import Buoyant, Differentiable, unwarned_evaluator

# An optimiser may try offsets past their bounds. Measures are held above this, so that its results stay finite.
_LEAST_MEASURE = 1e-60
# Of each measure of the parent. Central differences over it are true to about 1e-9. A longer step would blur the
# corner at which a neighbour is as large as the body itself, and twins sit on that corner.
_STEP = 1e-7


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
        self._drag = _OtherDrags(terms, parent, {*INDEPENDENT_OF_OFFSETS, *options.overrides}, factors)
        self._wave_factors: Floats | None = factors.get("wave")
        self._grids, self._workers = [hull.half_breadths.shape for hull in hulls], int(workers)
        self._has_waves = "wave" not in options.overrides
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


class _OtherDrags:
    """The sum of all components but the waves, as a function of the measures that the offsets change.

    The components that are `held` keep the values that they have in the `parent` result. `factors` are a
    calibration's, by component.
    """

    def __init__(self, terms: Terms, parent: TotalResistance, held: set[str], factors: dict[str, Floats]) -> None:
        self._bodies, self._conditions = terms.bodies, terms.conditions
        self._held = sum(np.ravel(getattr(parent, name)) for name in sorted(held))
        self._components = [(each, factors.get(name)) for name, each in COMPONENTS.items() if name not in held]
        varied = [
            (index, column, _STEP * size)
            for index, body in enumerate(self._bodies.each)
            for column, size in _measures_read(body).items()
            if size > 0
        ]
        self._varied_bodies, self._varied_columns, steps = (np.array(each) for each in zip(*varied, strict=True))
        # The trials of a gradient: the measures as they are, then each one raised, then each one lowered.
        ahead = np.zeros((len(self._bodies.each), Measure.COUNT, len(steps), 1, 1))
        ahead[self._varied_bodies, self._varied_columns, np.arange(len(steps)), 0, 0] = steps
        self._trials, self._spans = np.concatenate([0 * ahead[:, :, :1], ahead, -ahead], axis=2), 2 * steps

    def __call__(self, table: Floats, slopes: Floats | None) -> Floats:
        """Take (hulls, bodies, measures) to (hulls, speeds) in N, and fill in any slopes by those measures."""
        measures = table.transpose(1, 2, 0)[..., None]
        if slopes is None:
            return self._sum(measures)
        drags, count = self._sum(measures[:, :, None] + self._trials), len(self._spans)
        if drags.ndim == 1:  # No component that is left depends on the offsets.
            return drags
        changes = (drags[1 : 1 + count] - drags[1 + count :]).transpose(1, 2, 0)
        slopes[:, :, self._varied_bodies, self._varied_columns] = changes / self._spans
        return np.asarray(drags[0])

    def _sum(self, measures: Floats) -> Floats:
        """Take measures as (bodies, measures, ..., 1) to the drag as (..., speeds)."""
        each = list(map(_with_measures, self._bodies.each, np.maximum(measures, _LEAST_MEASURE)))
        terms, drag = Terms(Bodies(each, self._bodies.neighbours), self._conditions), self._held
        for component, factor in self._components:
            drag = drag + (component(terms) if factor is None else factor * component(terms))
        return np.asarray(drag)


def _measures_read(body: Body) -> dict[int, float]:
    """Return the measures of a body that any component reads, by their columns."""
    measures = {Measure.AREA: body.wetted_area, Measure.VOLUME: body.volume, Measure.FULLEST: body.fullest}
    if body.kind != "pontoon":
        measures[Measure.BEAM] = body.beam
    if face := body.transom:
        measures |= {Measure.TRANSOM_AREA: face.area, Measure.TRANSOM_MOMENT: face.area * face.centroid_depth}
    return measures


def _with_measures(body: Body, measures: Floats) -> Body:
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
