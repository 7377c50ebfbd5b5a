"""Wave resistance by Michell's integral."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, finite_number, speed_array, true_or_false, whole_number
from michell.base.errors import InputError, warns
from michell.base.findings import Finding
from michell.base.limits import MAX_ANGLES, MAX_COMPONENTS, MAX_FROUDE, MAX_RTOL, MIN_RTOL
from michell.base.records import Curve, PerSpeed, adopted
from michell.base.water import Water, as_water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel, check_clearance, hulls_of
from michell.kernels.amplitude import SourceFields, Sources
from michell.kernels.spectrum import resistance_curve
from michell.waves.integral import NO_EDGES, even_mesh_resistance, resistance_table
from michell.waves.ranges import coarse_grid_finding, confinement_findings, shape_findings, shortest_resolved_wave
from michell.waves.sources import vessel_sources

# An even mesh is the caller's own choice, so only a gross error is worth a warning.
_EVEN_MESH_RTOL = 0.01
_COLUMNS = ("speed", "froude", "resistance", "transverse", "error", "divergent", "coefficient")


@dataclass(frozen=True, eq=False)
class WaveResistance(Curve):
    """Wave resistance: floats for one speed, arrays of the speeds' shape for many.

    Attributes
    ----------
    speed
        Through the water, m/s.
    froude
        The Froude number on the wetted length of the longest body.
    resistance
        The wave resistance, N.
    coefficient
        Resistance over ½ρU² times the whole wetted area at rest.
    transverse, divergent
        The parts of the resistance on either side of the wake's cusp, N.
    error
        Estimated error of the integral over wave angles, N. It does not cover the grid of offsets.
    components
        (..., n, n) for n bodies, N: their own resistances on the diagonal and their interference off it.
        It is symmetric, and sums to `resistance`.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    froude: PerSpeed
    resistance: PerSpeed
    coefficient: PerSpeed
    transverse: PerSpeed
    divergent: PerSpeed
    error: PerSpeed
    components: Floats
    warnings: tuple[Finding, ...]


class Prepared:
    """What a vessel's wave resistance needs at any speed and in any water: its sources, measures and findings.

    `origin` is the x from which the sources' positions count.
    """

    def __init__(self, vessel: Hull | Vessel, real_fluid: bool) -> None:
        hulls = hulls_of(vessel)
        self.sources, self.origin = vessel_sources(hulls, real_fluid)
        self.fields: SourceFields = (*self.sources,)
        self.bodies = len(hulls)
        self.wetted_area = sum(vessel._wetted_areas)
        self.length = self.shortest_wave = 0.0
        for hull in hulls:
            self.length = max(self.length, hull._immersed.length)
            self.shortest_wave = max(self.shortest_wave, shortest_resolved_wave(hull))
        self.findings = shape_findings(hulls)


def prepare(vessel: Hull | Vessel, real_fluid: bool = False) -> Prepared:
    """Prepare a hull or vessel on its first use. It is frozen, so the result is kept with it."""
    name = "_prepared_in_real_fluid" if real_fluid else "_prepared"
    prepared: Prepared | None = getattr(vessel, name, None)
    if prepared is None:
        prepared = Prepared(vessel, real_fluid)
        vars(vessel)[name] = prepared
    return prepared


@warns
def wave_resistance(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None = None,
    *,
    real_fluid: bool = False,
    rtol: float = 1e-4,
    angles: int | None = None,
) -> WaveResistance:
    """Compute wave resistance by thin-ship theory (Michell 1898, in the form of Tuck 1987).

    Parameters
    ----------
    vessel
        A hull, or a vessel of any number of bodies.
    speed
        Through the water, m/s: one number, or an array.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.
    real_fluid
        Whether to let the boundary layer weaken a hull's short stern waves, as towing tests show that it does.
    rtol
        Relative tolerance of the integral over wave angles.
    angles
        If given, use Simpson's rule on this many even steps from 0 to π/2, as Bui, Bondarenko & Boiko
        (2012) do. `error` is then the distance from the default rule's result, plus that rule's error.
        It needs deep, open water.

    Returns
    -------
    WaveResistance
        The resistance in N and its parts, at each speed.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> round(michell.wave_resistance(hull, 9.4).resistance / 1000)
    144
    """
    water = as_water(water)
    if type(rtol) is not float or not MIN_RTOL <= rtol <= MAX_RTOL:
        rtol = checked_rtol(rtol)
    prepared = prepare(vessel, real_fluid is not False and true_or_false("real_fluid", real_fluid))
    if water.depth is not None or water.width is not None:
        check_clearance(hulls_of(vessel), water)
        if angles is not None:
            raise InputError(
                Finding(
                    "angles-in-confined-water",
                    "`angles` is for deep, open water, which its mesh suits. Leave out `angles`, or `depth` and "
                    "`width`.",
                )
            )
    bodies = prepared.bodies
    unit_speed = math.sqrt(water.gravity * prepared.length)
    unit_force = 0.5 * water.density * prepared.wetted_area

    # One speed stays in plain floats: NumPy's scalars would take longer than the integral.
    if isinstance(speed, float) and 1e-100 < speed <= MAX_FROUDE * unit_speed and angles is None:
        speed = float(speed)
        speeds = np.array((speed,))
        if water.width is None:
            table = resistance_curve(
                prepared.fields, speeds, water.gravity, water.density, water.depth, rtol, None, NO_EDGES
            )
        else:
            table = resistance_table(prepared.sources, speeds, water, rtol)
        table.setflags(write=False)
        resistance, transverse, error = table.item(0), table.item(1), table.item(2)
        findings = prepared.findings
        if math.tau * speed * speed < water.gravity * prepared.shortest_wave:
            findings += (coarse_grid_finding(hulls_of(vessel), speed, water.gravity),)
        if error > rtol * resistance:
            findings += _tolerance_findings(speeds, table, rtol, angles)
        if water.depth is not None or water.width is not None:
            findings += confinement_findings(vessel, speeds, water)
        return adopted(
            WaveResistance,
            {
                "speed": speed,
                "froude": speed / unit_speed,
                "resistance": resistance,
                "coefficient": resistance / (unit_force * speed * speed),
                "transverse": transverse,
                "divergent": resistance - transverse,
                "error": error,
                "components": table[0, 3:].reshape(bodies, bodies),
                "warnings": findings,
            },
        )

    speeds = speed_array(speed)
    flat = speeds.ravel()
    _check_size(flat, unit_speed, bodies)
    if angles is not None:
        angles = whole_number("angles", angles, 2, MAX_ANGLES)
    table = resistance_table(prepared.sources, flat, water, rtol)
    if angles is not None:
        _replace_by_even_mesh(table, prepared.sources, flat, water, angles)
    findings, slowest = prepared.findings, float(flat.min(where=flat > 0, initial=math.inf))
    if math.tau * slowest**2 < water.gravity * prepared.shortest_wave:
        findings += (coarse_grid_finding(hulls_of(vessel), slowest, water.gravity),)
    findings += _tolerance_findings(flat, table, rtol, angles) + confinement_findings(vessel, flat, water)

    # The fields are rows of one array, which is quicker to make read-only than each of them.
    columns = np.empty((7, len(flat)))
    columns[0], columns[2:5] = flat, table[:, :3].T
    np.divide(flat, unit_speed, out=columns[1])
    np.subtract(columns[2], columns[3], out=columns[5])
    np.divide(columns[2], np.maximum(unit_force * flat * flat, 1e-200), out=columns[6])
    columns.setflags(write=False)
    table.setflags(write=False)
    values = columns.reshape(7, *speeds.shape) if speeds.ndim else columns.ravel().tolist()
    components = table[:, 3:].reshape(*speeds.shape, bodies, bodies)
    return adopted(WaveResistance, dict(zip(_COLUMNS, values, strict=True), components=components, warnings=findings))


def checked_rtol(rtol: float) -> float:
    """Return a relative tolerance as a float within the limits."""
    rtol = finite_number("rtol", rtol)
    if not MIN_RTOL <= rtol <= MAX_RTOL:
        raise InputError(
            Finding(
                "rtol-out-of-range",
                "`rtol` is {rtol:g}, but must be from {least:g} to {most:g}.",
                rtol=rtol,
                least=MIN_RTOL,
                most=MAX_RTOL,
            )
        )
    return rtol


def _check_size(speeds: Floats, unit_speed: float, bodies: int) -> None:
    if speeds.max() > MAX_FROUDE * unit_speed:
        raise InputError(
            Finding(
                "speed-too-high",
                "A speed of {speed:speed} is a Froude number of {froude:.3g}, over the limit of {limit:g}. Check the "
                "unit of the speeds, and give the hull in metres.",
                speed=float(speeds.max()),
                froude=float(speeds.max()) / unit_speed,
                limit=MAX_FROUDE,
            )
        )
    if len(speeds) * bodies**2 > MAX_COMPONENTS:
        raise InputError(
            f"{len(speeds):,} speeds of {bodies} bodies give over {MAX_COMPONENTS:,} interference terms. "
            "Pass fewer speeds at a time."
        )


def _replace_by_even_mesh(table: Floats, sources: Sources, speeds: Floats, water: Water, angles: int) -> None:
    for row, speed in zip(table, speeds, strict=True):
        if row[0] > 0:
            components, transverse = even_mesh_resistance(sources, speed, water, angles)
            resistance = components.sum()
            row[:3] = resistance, transverse, abs(resistance - row[0]) + row[2]
            row[3:] = components.ravel()


def _tolerance_findings(speeds: Floats, table: Floats, rtol: float, angles: int | None) -> tuple[Finding, ...]:
    """Return the finding that the integral missed its tolerance at some speeds, if it did."""
    missed = table[:, 2] > table[:, 0] * (rtol if angles is None else max(rtol, _EVEN_MESH_RTOL))
    if not np.count_nonzero(missed):
        return ()
    values = {"speeds": speeds[missed], "errors": table[missed, 2] / np.maximum(table[missed, 0], 1e-300)}
    if angles is None:
        template = (
            "The integral over wave angles did not reach `rtol={rtol:g}` at {speeds:each speed}: its relative "
            "error may be {errors:most .1e}. Loosen `rtol`, or leave out the lowest speeds."
        )
        return (Finding("tolerance-not-reached", template, rtol=rtol, **values),)
    template = (
        "The integral over wave angles did not reach {goal:.0%} with {angles} angles at {speeds:each speed}: "
        "its relative error may be {errors:most .1e}. Use more, or leave out `angles`."
    )
    return (Finding("too-few-angles", template, goal=_EVEN_MESH_RTOL, angles=angles, **values),)
