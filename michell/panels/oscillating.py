"""The forces on a vessel in waves by Rankine panels (Nakos & Sclavounos 1990), with all its hulls in one flow.

The flow is solved only at the rungs of a fixed ladder of encounter frequencies, and each wave takes its flow from the
rungs round it. So many waves share one factorisation, and yet none depends on the others in the call.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from michell.base.checks import Complexes, Floats, whole_number
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_WORKERS
from michell.base.regular_waves import HEAVE, PITCH, ROLL, SURGE, SWAY, YAW, RegularWaves, WaveForces
from michell.base.water import Water
from michell.base.work import in_threads, report_solved
from michell.geometry.hull import Hull, wet_part
from michell.geometry.vessel import Vessel, body_label, hulls_of
from michell.geometry.wave_pressure import froude_krylov
from michell.panels.far_field import FarField
from michell.panels.flow import checked_fineness
from michell.panels.mesh import check_bodies, is_awash
from michell.panels.wave_equations import WaveEquations
from michell.panels.wave_layout import WaveLayout

# The panels' share grows from 0 to 1 over each of these ranges. Under τ = Uω/g = ¼, waves run ahead of the vessel.
_TAU, _FROUDE = (0.27, 0.37), (0.06, 0.12)
_WAVELENGTH = (0.25, 0.4)  # In lengths, at fineness 1.
# The step between rungs, in ω √(L/g), is the tanh of this times the Froude number. Along a hull the phase is ωx/U.
_RUNG = 1.4
# The modes whose flow is even in y, odd in y, and either.
_MODES = {1: [SURGE, HEAVE, PITCH], -1: [SWAY, ROLL, YAW], 0: [SURGE, SWAY, HEAVE, ROLL, PITCH, YAW]}


def panel_shares(vessel: Hull | Vessel, waves: RegularWaves, fineness: float) -> Floats:
    """Return how far the panels hold in each wave, smoothly from 0 to 1."""
    length = max(wet_part(hull).length for hull in hulls_of(vessel))
    return (
        _rising(waves.speed * waves.encounter_frequency / waves.gravity, _TAU)
        * _rising(waves.speed / math.sqrt(waves.gravity * length), _FROUDE)
        * _rising(checked_fineness(fineness) * math.tau / (waves.wave_number * length), _WAVELENGTH)
    )


def _rising(values: Floats | float, ends: tuple[float, float]) -> Floats:
    share = np.clip((values - ends[0]) / (ends[1] - ends[0]), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))


def panel_forces(
    vessel: Hull | Vessel, waves: RegularWaves, water: Water, origin: Sequence[float], fineness: float, workers: int
) -> WaveForces:
    """Return the forces on a vessel about an `origin` (x, y, z), in waves whose `panel_shares` are not zero.

    Waves along a symmetric vessel's axis cause no sway, roll or yaw. The forces of those modes are then left at zero.
    """
    hulls, workers = hulls_of(vessel), whole_number("workers", workers, 1, MAX_WORKERS)
    _check(hulls)
    length, weight = max(wet_part(hull).length for hull in hulls), water.density * waves.gravity
    froude = waves.speed / math.sqrt(waves.gravity * length)
    layout = WaveLayout.of(hulls, froude, checked_fineness(fineness))
    scaled = RegularWaves(froude, 1.0, waves.wave_number * length, waves.cosine, waves.sine)
    flows = _Flows(layout, scaled, (np.array(origin) - [0, layout.mesh.axis, 0]) / length)
    flows.solve(workers, lambda: report_solved(waves.speed))

    arms = np.repeat([1.0, length], 3)
    radiation, diffraction = flows.forces()
    return WaveForces(
        weight * length**2 * radiation * np.outer(arms, arms),
        weight * length**2 * diffraction * arms + froude_krylov(hulls, waves, water.density, origin),
        lambda motions: weight * length * flows.added_resistance(motions * arms),
    )


def _check(hulls: tuple[Hull, ...]) -> None:
    """Refuse bodies that the panels cannot take."""
    check_bodies(hulls)
    for index, hull in enumerate(hulls):
        if is_awash(hull):
            raise InputError(
                Finding(
                    "body-awash",
                    "The back of {body} is awash, and the panel method cannot follow the film of water over it. "
                    "Float it deeper or higher, or use `method='strip'`.",
                    body=body_label(hulls, index),
                )
            )


class _Flows:
    """The flows of the six modes and of the diffracted waves. Lengths are over the vessel's, and g and ρ are 1."""

    def __init__(self, layout: WaveLayout, waves: RegularWaves, origin: Floats) -> None:
        self._layout, self._waves, self._origin = layout, waves, origin
        self._points, normals = layout.panels.points - origin[:, None], layout.panels.normals
        self._normals = np.vstack([normals, np.cross(self._points, normals, axis=0)])
        # No water passes where a strut covers its pontoon.
        self._wet = layout.areas / layout.panels.areas
        # A mode's ∂φ/∂n is iω times the first part, plus the second: pitch and yaw meet the stream at an angle.
        self._mode_flux = np.array([self._normals * self._wet, np.zeros_like(self._normals)])
        self._mode_flux[1, [PITCH, YAW]] = waves.speed * self._mode_flux[0, [HEAVE, SWAY]] * [[1], [-1]]
        self._frequencies, self._weights = _ladder(waves.encounter_frequency, math.tanh(_RUNG * waves.speed))
        # φ and U ∂φ/∂x on each panel.
        self._radiated = np.zeros((len(self._frequencies), 6, 2, len(layout.areas)), complex)
        self._diffracted = np.zeros((len(waves.wave_number), 2, len(layout.areas)), complex)
        self._is_oblique = (waves.sine != 0) | (not layout.mesh.mirrors.symmetric)

    def solve(self, workers: int, report: Callable[[], None]) -> None:
        """Find the flows, and `report` after each rung."""
        for parity in (1, -1) if self._layout.mesh.mirrors.symmetric else (0,):
            self._solve(parity, self._weights * (self._is_oblique | (parity != -1))[:, None], workers, report)

    def _solve(self, parity: int, weights: Floats, workers: int, report: Callable[[], None]) -> None:
        """Add the flows of one parity, for the waves that have (waves, rungs) `weights`."""
        if not weights.any():
            return
        modes, size, used = _MODES[parity], self._layout.solved, weights.any(axis=1)
        equations, weights = WaveEquations(self._layout, parity, self._waves.speed), weights[used]
        flux, rise = (each[used] for each in self._incident())
        mode_slopes, wave_slopes = self._edge_slopes(1)
        if parity:
            flux, rise = ((each[:, :size] + parity * each[:, size:]) / 2 for each in (flux, rise))
            wave_slopes = (wave_slopes + parity * self._edge_slopes(-1)[1]) / 2
        of_waves = equations.driving_terms(flux, rise, wave_slopes[used])
        mode_rise = np.zeros((6, size))
        mode_rise[HEAVE], mode_rise[ROLL], mode_rise[PITCH] = 1, self._points[1, :size], -self._points[0, :size]
        by_velocity, by_place = (each[modes, :size] for each in self._mode_flux)
        of_velocity = equations.driving_terms(by_velocity, 0 * mode_rise[modes], 0.0)
        of_place = equations.driving_terms(by_place, mode_rise[modes], mode_slopes[modes])

        def at_rung(rung: int) -> Complexes:
            frequency = self._frequencies[rung]
            terms = np.vstack([1j * frequency * of_velocity + of_place, of_waves[weights[:, rung] != 0]])
            strengths = equations.strengths(frequency, terms)
            report()
            return strengths

        def on_all_panels(flux: Complexes, strengths: Complexes) -> Complexes:
            flow = equations.on_hulls(flux, strengths)
            return np.concatenate([flow, parity * flow], axis=-1) if parity else flow

        rungs = np.flatnonzero(weights.any(axis=0))
        found, diffracted = in_threads(at_rung, rungs.tolist(), workers), np.zeros(wave_slopes[used].shape, complex)
        for column, strengths in zip(weights.T[rungs], found, strict=True):
            diffracted[column != 0] += column[column != 0, None] * strengths[len(modes) :]
        self._diffracted[used] += on_all_panels(flux, diffracted)
        radiated = on_all_panels(
            np.vstack([1j * frequency * by_velocity + by_place for frequency in self._frequencies[rungs]]),
            np.vstack([strengths[: len(modes)] for strengths in found]),
        )
        self._radiated[rungs[:, None], modes] = radiated.reshape(len(rungs), len(modes), 2, -1)

    def _incident(self) -> tuple[Complexes, Complexes]:
        """Return what the diffracted waves must add: minus the incident ones' ∂φ/∂n and pressure head."""
        waves = self._waves
        direction = np.column_stack([-1j * waves.cosine, -1j * waves.sine, np.ones(len(waves.sine))])
        wave = np.exp(waves.wave_number[:, None] * (direction @ self._points + self._origin[2]))
        return -1j * waves.frequency[:, None] * wave * (direction @ self._normals[:3]) * self._wet, -wave

    def _edge_slopes(self, side: int) -> tuple[Floats, Complexes]:
        """Return the transoms' part of ∂ζ/∂x at the patch's points, or their images, for each mode and each wave."""
        patch, waves = self._layout.patch, self._waves
        x = np.concatenate([np.full(math.prod(block.shape), block.x[0]) for block in patch.blocks]) - self._origin[0]
        y, (by_slope, by_height) = side * patch.points[1] - self._origin[1], patch.known.T
        modes = np.zeros((6, len(x)))
        modes[HEAVE], modes[ROLL], modes[PITCH] = by_height, y * by_height, -x * by_height - by_slope
        along, across = (waves.wave_number * waves.cosine)[:, None], (waves.wave_number * waves.sine)[:, None]
        return modes, -np.exp(-1j * (along * x + across * y)) * (by_height - 1j * along * by_slope)

    def forces(self) -> tuple[Complexes, Complexes]:
        """Return the forces of the modes, (waves, 6, 6), and of the diffracted waves, (waves, 6)."""
        waves, shapes = self._waves, (self._normals * self._layout.areas).T
        rates = np.column_stack(np.broadcast_arrays(1j * waves.encounter_frequency, -1.0))
        radiation = np.einsum("wd,wjdi->wij", rates, np.tensordot(self._weights, self._radiated @ shapes, 1))
        radiation[~self._is_oblique] *= np.isin(np.arange(6), _MODES[1])
        return radiation, np.einsum("wd,wdi->wi", rates, self._diffracted @ shapes)

    def added_resistance(self, motions: Complexes) -> Floats:
        """Return Maruo's resistance for (waves, 6) motions."""
        waves, far_field, wave_flux = self._waves, FarField(self._layout, self._waves.speed), self._incident()[0]
        resistance = np.empty(len(motions))
        for wave, (frequency, motion) in enumerate(zip(waves.encounter_frequency, motions, strict=True)):
            rungs = np.flatnonzero(self._weights[wave])
            radiated = np.tensordot(np.outer(self._weights[wave, rungs], motion), self._radiated[rungs, :, 0], 2)
            flux = [1j * frequency, 1] @ (motion @ self._mode_flux) + wave_flux[wave]
            along, momentum = far_field.spectrum(frequency, flux, radiated + self._diffracted[wave, 0])
            resistance[wave] = (along - waves.wave_number[wave] * waves.cosine[wave]) @ momentum
        return resistance


def _ladder(frequencies: Floats, step: float) -> tuple[Floats, Floats]:
    """Return the frequencies of the rungs that some frequencies need, and their weights, (frequencies, rungs).

    The rungs are a `step` apart, but close up toward zero, so that all are positive.
    The weights are those of Catmull and Rom's cubic through four rungs, whose slope is continuous.
    """
    places = frequencies / step + np.log(-np.expm1(-frequencies / step))
    rungs = np.unique(np.floor(places).astype(int)[:, None] + np.arange(-1, 3))
    gaps = np.abs(places[:, None] - rungs)
    near, far = (1.5 * gaps - 2.5) * gaps**2 + 1, -0.5 * (gaps - 1) * np.maximum(2 - gaps, 0) ** 2
    return step * np.logaddexp(0, rungs), np.where(gaps < 1, near, far)
