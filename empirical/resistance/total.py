"""The one sum of resistance: a flow method's waves, and the other components."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from empirical.checks import checked_froude
from empirical.methods import DEFAULT_METHOD
from empirical.methods.protocol import USE_PLANING, Flow
from empirical.methods.thin_ship import thin_ship_waves
from empirical.resistance.allowance import CORRELATION_ALLOWANCE, Allowance
from empirical.resistance.appendages import Appendage
from empirical.resistance.bodies import measure
from empirical.resistance.components import COMPONENTS, Bottoms, Conditions, Terms
from empirical.resistance.correction import Basis, Calibration, Theory
from empirical.resistance.form_factors import given_findings
from empirical.resistance.friction import LEAST_TURBULENT_REYNOLDS, laminar_findings
from empirical.resistance.likeness import outlines_of
from empirical.resistance.options import (
    AIR_DENSITY,
    AIR_DRAG_COEFFICIENT,
    SPRAY_COEFFICIENT,
    Options,
    Overrides,
    checked_options,
)
from empirical.resistance.uncertainty import uncertainty, wide_band_findings
from michell import Finding, Hull, InputError, PanelFlow, Vessel, Water, WaveResistance
from michell.base import (
    Curve,
    Deferred,
    Floats,
    PerSpeed,
    adopted,
    as_water,
    at_least,
    deferred_field,
    speed_array,
    warns,
)
from michell.geometry import body_label, hulls_of, wet_part

_PLANING_FROUDE = 1.2

_AnyCurve = TypeVar("_AnyCurve", bound=Curve)


@dataclass(frozen=True, eq=False)
class TotalResistance(Curve):
    """Resistance in calm water: floats for one speed, arrays of the speeds' shape for many.

    Attributes
    ----------
    speed, froude
        m/s, and the Froude number on the wetted length of the longest body.
    total
        The sum of the eight parts, N.
    uncertainty
        N either way of the total, within which most towing tests of the vessel at this attitude would lie.
        The manual's page on the total resistance gives the share that was measured.
    wave, friction, viscous_pressure, roughness, transom, spray, appendage, air
        The parts, N. `viscous_pressure` is k times each body's friction; `roughness` is the correlation allowance.
        These two and the friction include the rise that a bottom and walls cause.
    effective_power
        Total resistance times speed, W.
    coefficient
        The total over ½ρU² times the whole wetted area at rest; zero at rest.
    wetted_areas, form_factors
        One for each body: m², and k.
    reynolds, body_friction
        (..., n) for n bodies: each body's Reynolds number, and its friction in N before any override or calibration.
    waves
        Thin-ship theory's result, with the interference between bodies. By another method, it is computed when read.
    flow
        The panel method's result, or None.
    critical_range
        The two speeds between which the theory fails, near the critical speed or in a choked canal, m/s.
        None in deep water.
    notes, warnings
        What the method measured on the hull, and what was also raised as `RangeWarning`.
    """

    froude: PerSpeed
    total: PerSpeed
    wave: PerSpeed
    friction: PerSpeed
    viscous_pressure: PerSpeed
    roughness: PerSpeed
    transom: PerSpeed
    spray: PerSpeed
    appendage: PerSpeed
    air: PerSpeed
    effective_power: PerSpeed
    coefficient: PerSpeed
    wetted_areas: tuple[float, ...]
    form_factors: tuple[float, ...]
    reynolds: Floats
    body_friction: Floats
    warnings: tuple[Finding, ...]
    waves: WaveResistance = deferred_field()  # noqa: RUF009 - a descriptor, and no default
    flow: PanelFlow | None = None
    uncertainty: PerSpeed = None
    critical_range: tuple[float, float] | None = None
    notes: tuple[Finding, ...] = ()
    _basis: tuple[Any, ...] | None = dataclasses.field(default=None, repr=False)


@warns
def total_resistance(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None = None,
    *,
    method: str = DEFAULT_METHOD.name,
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
    angles: int | None = None,
    fineness: float = 1.0,
    workers: int = 1,
    calibration: Calibration | None = None,
    chine_beam: float | None = None,
    deadrise_deg: float | None = None,
) -> TotalResistance:
    """Compute the resistance of a vessel as it floats (after Bui, Bondarenko & Boiko 2012).

    R = Σ ½ρU² S [(1 + k) C_F + C_A] over the bodies, plus waves, transom, spray, appendages and air.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies.
    speed
        m/s, one or an array.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.
    method
        The flow method that gives the waves. Thin-ship theory, the default, takes microseconds. With ``"panel"``, the
        waves are those of `michell.panel_flow`, and many speeds give masked arrays, since a speed may have no result.
        With ``"planing"``, a hard-chine hull rises and trims until its bottom carries what it displaces at rest.
    real_fluid
        Whether to correct the theory as towing tests suggest: viscous interference between hulls side by side, a
        running wetted area, a transom that is slower to run dry, and weaker waves from a thin ship.
    friction_line
        "ittc57", "prandtl-schlichting" or "katsui". Each body has the Reynolds number of its own length.
    form_factor
        k, not 1 + k: one number, or one for each body. If not given, it is estimated to suit each body's kind.
        A pontoon with its struts may count as one body.
    correlation_allowance
        C_A, for roughness. Use 0 for a model or a small smooth boat. For a ship, "ittc78" takes the ITTC's formula
        of the greatest length, its Reynolds number and the roughness height.
    roughness_height
        For "ittc78", m. It is 150e-6 if not given.
    appendages
        Any number of `Appendage`.
    spray_coefficient
        The spray drag of each strut at high speed, over ½ρU² times its thickness squared.
    frontal_area, air_drag_coefficient, air_density
        For the drag in still air of all that is above water: m², on that area, and kg/m³.
    overrides
        Parts to replace, by name. Each is in N: one number, one for each speed, or a function of the speeds.
        The other parts stay as they are, and every part is zero at rest.
    rtol, angles
        For thin-ship theory: the relative tolerance of the integral over wave angles, or a fixed number of them.
    fineness, workers
        For panels: from 0.4 to 4, where twice the fineness halves their size; and threads, which take whole speeds.
    calibration
        A result of `calibrate`, which corrects the viscous and the wave parts as a towing test found, and the band.
    chine_beam, deadrise_deg
        For the planing method: each hull's, in m and degrees, in place of what `planing_surfaces` measures.

    Returns
    -------
    TotalResistance
        The total and its parts, N, with their uncertainty and any warnings.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> result = total_resistance(hull, 9.4)
    >>> round(result.total / 1000), round(result.friction / 1000)
    (237, 106)
    """
    options = checked_options(
        vessel,
        method,
        real_fluid,
        friction_line,
        form_factor,
        correlation_allowance,
        roughness_height,
        appendages,
        spray_coefficient,
        frontal_area,
        air_drag_coefficient,
        air_density,
        overrides,
        rtol,
        angles,
        fineness,
        workers,
        calibration,
        chine_beam,
        deadrise_deg,
    )
    water = as_water(water)
    flow = flow_round(vessel, speed, water, options)
    return summed(vessel, flow, terms_of(vessel, flow.speed, water, options))


KEYWORDS = tuple(total_resistance.__kwdefaults__ or ())
"""What other calls may pass on to `total_resistance`."""


def flow_round(vessel: Hull | Vessel, speed: ArrayLike, water: Water, options: Options, *, loads: bool = False) -> Flow:
    """Return the flow by the options' method. A slow method is spared the work if nothing of it is needed."""
    if loads or not (options.method.is_slow and "wave" in options.overrides):
        return options.method.flow(vessel, speed, water, options.flow, loads=loads)
    speeds = speed_array(speed)
    checked_froude(speeds, measure(vessel).longest, water)
    return Flow(speeds if speeds.ndim else speeds.item(), drag=None)


def terms_of(vessel: Hull | Vessel, speed: PerSpeed, water: Water, options: Options) -> Terms:
    """Return what the components need of a vessel at some checked speeds."""
    return Terms(measure(vessel), Conditions(vessel, speed, water, options))


def summed(
    vessel: Hull | Vessel, flow: Flow, terms: Terms, fin_drag: PerSpeed = None, findings: tuple[Finding, ...] = ()
) -> TotalResistance:
    """Add up the resistance. Every `TotalResistance` of a vessel at one attitude comes from here.

    `fin_drag` counts among the appendages', N. The caller's `findings` follow those of the flow and the sum.
    """
    bodies, conditions, speed = terms.bodies, terms.conditions, flow.speed
    water, options = conditions.water, conditions.options
    given = options.overridden(speed) if options.overrides else {}
    support, parts = flow.support, parts_of(flow, terms, given)
    total = sum(parts.values())
    froude = flow.waves.froude if flow.waves else speed / math.sqrt(water.gravity * _froude_length(vessel))
    band = uncertainty(terms, froude, total, parts["wave"], parts["transom"])
    reynolds, frictions = conditions.reynolds, terms.frictions
    if support:
        bottoms, band = Bottoms(support, conditions), support.blended(band, support.band * total)
        reynolds = list(map(support.blended, reynolds, bottoms.reynolds))
        frictions = list(map(support.blended, frictions, bottoms.frictions))
        if flow.craft:
            findings = flow.craft.findings(speed, support) + findings
    if fin_drag is not None:
        # No fins were in the towing tests, so they are taken to be as uncertain as the rest of the vessel.
        band = band * (total + fin_drag) / at_least(total, 1e-200)
        parts["appendage"], total = parts["appendage"] + fin_drag, total + fin_drag

    by_body: Floats = np.array((reynolds, frictions))
    by_body.setflags(write=False)
    fields = {
        "speed": speed,
        "froude": froude,
        "total": total,
        **parts,
        "effective_power": total * speed,
        "coefficient": total / at_least(conditions.pressure * bodies.wetted_area, 1e-200),
        "wetted_areas": bodies.wetted_areas,
        "form_factors": tuple(terms.form_factors),
        "reynolds": by_body[0],
        "body_friction": by_body[1],
        "waves": flow.waves or Deferred(thin_ship_waves, vessel, speed, water, options.flow),
        "warnings": flow.findings + _findings(vessel, terms, froude) + findings,
        "notes": flow.craft.notes if flow.craft else (),
        "flow": flow.panels,
        "uncertainty": band,
        "critical_range": conditions.confinement and conditions.confinement.critical_range,
        # A plain tuple, since every result has one and few are calibrated on. `basis_of` names its items.
        "_basis": (
            outlines_of(vessel),
            (options.method.name, options.flow.real_fluid, options.friction_line),
            tuple(given),
            options.correlation_allowance != 0 and "roughness" not in given,
            options.correction is not None,
        ),
    }
    if type(total) is float:
        return adopted(TotalResistance, fields)
    fields["reynolds"], fields["body_friction"] = by_body.transpose(0, *range(2, by_body.ndim), 1)
    return TotalResistance(**fields)


def parts_of(flow: Flow, terms: Terms, given: dict[str, PerSpeed]) -> dict[str, PerSpeed]:
    """Return the parts of the resistance by name, N. Those that are `given` stand as they are."""
    conditions, support = terms.conditions, flow.support
    parts = {"wave": flow.drag}
    for name, component in COMPONENTS.items():
        parts[name] = given[name] if name in given else component(terms)
    if support:
        for name, force in Bottoms(support, conditions).parts.items():
            parts[name] = support.blended(parts[name], force)
    if correction := conditions.options.correction:
        for name, factor in correction.factors(flow.speed, conditions.water.gravity).items():
            parts[name] = parts[name] if name in given else parts[name] * factor
    return parts | given if given else parts


def basis_of(result: object) -> Basis:
    """Return what `calibrate` must know of a total resistance or a running attitude, besides its fields."""
    if (basis := getattr(result, "_basis", None)) is None:
        raise InputError(
            f"predicted is a {type(result).__name__}, but must be a result of total_resistance or running_attitude."
        )
    return Basis(basis[0], Theory(*basis[1]), *basis[2:])


def _froude_length(vessel: Hull | Vessel) -> float:
    return max(wet_part(hull).length for hull in hulls_of(vessel))


def _findings(vessel: Hull | Vessel, terms: Terms, froude: PerSpeed) -> tuple[Finding, ...]:
    """Say where the correlations are outside their ranges."""
    bodies, conditions, options = terms.bodies, terms.conditions, terms.conditions.options
    findings = wide_band_findings(bodies, options.method)
    if options.correction:  # A test of a like vessel takes the place of those that the method was fitted to.
        findings = options.correction.findings and findings + options.correction.findings
    if options.form_factors is not None:
        findings += given_findings(options.form_factors)
    else:
        for index, estimate in enumerate(bodies.estimates):
            if estimate.fullness > estimate.limit:
                findings += (estimate.finding(body_label(hulls_of(vessel), index)),)
    findings += conditions.findings

    speed = conditions.speed
    if type(speed) is float:
        slowest = speed or math.inf
    else:
        slowest, froude = float(speed.min(where=speed > 0, initial=math.inf)), float(froude.max())
    if (
        froude > _PLANING_FROUDE
        and not options.method.planes
        and any(
            body.transom and wet_part(hull).transom_share
            for body, hull in zip(bodies.each, hulls_of(vessel), strict=True)
        )
    ):
        planing = Finding(
            "may-plane",
            "The Froude number reaches {froude:most .2f}, and above {limit:g} a hull with a transom may plane. "
            "Planing lift and spray are left out, so treat those speeds as rough. " + USE_PLANING,
            froude=froude,
            limit=_PLANING_FROUDE,
        )
        findings += (planing,)
    per_metre = slowest / conditions.water.viscosity
    if per_metre * bodies.shortest < LEAST_TURBULENT_REYNOLDS:
        index = [body.length for body in bodies.each].index(bodies.shortest)
        findings += laminar_findings(per_metre * bodies.shortest, body_label(hulls_of(vessel), index))
    if options.appendages and (own := [item.length for item in options.appendages if item.length and not item.kind]):
        findings += laminar_findings(per_metre * min(own), "the shortest appendage")
    return findings + conditions.confinement.findings(speed) if conditions.confinement else findings


def solved_part(result: TotalResistance) -> TotalResistance:
    """Leave out the speeds that have no result, so that no value is masked. The warnings name those speeds."""
    if not np.ma.isMaskedArray(result.total):
        return result
    return at_speeds(result, ~np.ma.getmaskarray(result.total))


def at_speeds(curve: _AnyCurve | Deferred, kept: NDArray[np.bool_]) -> _AnyCurve:
    """Return a curve at the speeds that are `kept`, with the curves inside it."""
    whole = curve() if isinstance(curve, Deferred) else curve
    fields: dict[str, Any] = {field.name: vars(whole)[field.name] for field in dataclasses.fields(whole)}
    for name, value in fields.items():
        if isinstance(value, Deferred):
            fields[name] = Deferred(at_speeds, value, kept)
        elif isinstance(value, Curve):
            fields[name] = at_speeds(value, kept)
        elif isinstance(value, np.ndarray):
            fields[name] = np.asarray(value if kept.all() else value[kept])
        elif name == "fields":
            fields[name] = tuple(one for one, is_kept in zip(value, kept.flat, strict=True) if is_kept)
    return type(whole)(**fields)
