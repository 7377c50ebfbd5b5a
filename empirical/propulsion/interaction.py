"""What a hull does to its propulsors: the wake, the thrust deduction and the rotative efficiency (Holtrop 1984)."""

import math
from typing import NamedTuple

import numpy as np

from empirical.checks import range_findings
from empirical.propulsion.propulsors import Propeller, Propulsor, Waterjet, Working, working
from empirical.resistance.likeness import Outlines
from empirical.resistance.total import TotalResistance, basis_of
from empirical.series import holtrop
from michell import Finding, Water
from michell.base import Floats, PerSpeed, as_water

_METHOD = "Holtrop's estimate of the wake and the thrust deduction"
_FACTORS = ("wake_fraction", "thrust_deduction", "rotative_efficiency")
# The rest are judgements. A single screw's stern is open below the first block coefficient, and ordinary above the
# second. The formulas have poles not far outside their range, so their input and their results are held in bounds.
_OPEN_BLOCKS = (0.45, 0.55)
_FULLEST, _FURTHEST_CENTRE = 0.87, 5.0
_PLAUSIBLE = ((-0.1, 0.6), (0.0, 0.35), (0.9, 1.1))
_MAIN_HULL = 0.5  # The least volume of a hull that has propellers, over that of the largest.


class Afterbody(NamedTuple):
    """The largest hull of a vessel, in metres.

    Attributes
    ----------
    buoyancy_centre
        Forward of mid-length, in per cent of the length.
    viscous_coefficient
        C_V = (1 + k) C_F + C_A, at each speed.
    hulls
        How many such hulls share the propellers.
    """

    length: float
    beam: float
    draft: float
    wetted_area: float
    block: float
    prismatic: float
    buoyancy_centre: float
    viscous_coefficient: PerSpeed
    froude: PerSpeed = 0.0
    hulls: int = 1
    kind: str = "hull"


class Installation(NamedTuple):
    """Propulsors behind a hull, in water of a density in kg/m³. Each factor is one number, or one for each speed."""

    propulsor: Propulsor
    density: float
    wake_fraction: PerSpeed
    thrust_deduction: PerSpeed
    rotative_efficiency: PerSpeed
    notes: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()

    def thrust(self, resistance: Floats) -> Floats:
        """Return the thrust of each propulsor, N."""
        return np.asarray(resistance / ((1 - self.thrust_deduction) * self.propulsor.count))

    def working(self, speed: Floats, resistance: Floats) -> Working:
        """Return the state of each propulsor, with the torque and the power that it has behind the hull."""
        found = working(self.propulsor, speed * (1 - self.wake_fraction), self.thrust(resistance), self.density)
        torque = None if found.torque is None else found.torque / self.rotative_efficiency
        return found._replace(power=found.power / self.rotative_efficiency, torque=torque)


def surroundings(resistance: object, water: Water | None) -> tuple[Afterbody | None, float]:
    """Return the hull of a resistance if that is known, and the density of the water."""
    density = as_water(water).density
    if not isinstance(resistance, TotalResistance):
        return None, density
    speed, power, coefficient, viscous = (
        np.ma.filled(values, 0.0)
        for values in (
            resistance.speed,
            resistance.effective_power,
            resistance.coefficient,
            resistance.friction + resistance.viscous_pressure + resistance.roughness,
        )
    )
    unit_force = power / np.maximum(speed * coefficient, 1e-200)  # ½ρU²S, which also tells the result's own density.
    if water is None and unit_force.max() > 1e-100:
        density = float(2 * unit_force.max() / (speed.flat[unit_force.argmax()] ** 2 * sum(resistance.wetted_areas)))
    hull = _afterbody(basis_of(resistance).outlines, viscous / np.maximum(unit_force, 1e-200))
    return hull._replace(froude=np.ma.filled(resistance.froude, 0.0)), density


def installed(propulsor: Propulsor, hull: Afterbody | None, density: float) -> Installation:
    """Fill in the factors that a propulsor leaves open."""
    if isinstance(propulsor, Waterjet):
        return Installation(propulsor, density, propulsor.wake_fraction, propulsor.thrust_deduction, 1.0)
    given = [getattr(propulsor, name) for name in _FACTORS]
    missing = ", ".join(name.replace("_", " ") for name, own in zip(_FACTORS, given, strict=True) if own is None)
    if not missing:
        return Installation(propulsor, density, *given)
    if hull is None:
        estimates, warnings = [0.0, 0.0, 1.0], list[Finding]()
        note = Finding("open-water-assumed", f"The hull is not known, so these are as in open water: {missing}.")
    else:
        estimates, warnings = _estimates(propulsor, hull, given)
        note = Finding("holtrop-interaction", f"Estimated after Holtrop (1984): {missing}.")
    wake, deduction, rotative = (ours if own is None else own for own, ours in zip(given, estimates, strict=True))
    return Installation(propulsor, density, wake, deduction, rotative, (note,), tuple(warnings))


def single_screw(hull: Afterbody, diameter: float, area_ratio: float) -> tuple[PerSpeed, float, float]:
    """Return w, t and η_R behind an ordinary stern. The symbols are Holtrop's, with C_stern = 0."""
    length, beam, draft, viscous = hull.length, hull.beam, hull.draft, hull.viscous_coefficient
    block, prismatic = min(hull.block, _FULLEST), min(hull.prismatic, _FULLEST)
    centre = 0.0225 * min(max(hull.buoyancy_centre, -_FURTHEST_CENTRE), _FURTHEST_CENTRE)
    fineness = max(1 - (1.45 * prismatic - 0.315 - centre), 0.05)  # 1 − C_P1
    width = beam / draft
    c8 = hull.wetted_area / (length * diameter) * (width if width < 5 else (7 * width - 25) / (width - 3))
    c9 = c8 if c8 < 28 else 32 - 16 / (c8 - 24)
    c11 = draft / diameter if draft < 2 * diameter else 0.0833333 * (draft / diameter) ** 3 + 1.33333
    if prismatic < 0.7:
        c19 = 0.12997 / (0.95 - block) - 0.11056 / (0.95 - prismatic)
    else:
        c19 = 0.18567 / (1.3571 - block / prismatic) - 0.71276 + 0.38648 * prismatic
    wake = c9 * viscous * length / draft * (0.050776 + 0.93405 * c11 * viscous / fineness)
    wake += 0.27915 * math.sqrt(beam / (length * fineness)) + c19
    sizes = (beam / length) ** 0.28956 * (math.sqrt(beam * draft) / diameter) ** 0.2624
    deduction = 0.25014 * sizes / (1 - prismatic + centre) ** 0.01762
    return wake, deduction, 0.9922 - 0.05908 * area_ratio + 0.07424 * (prismatic - centre)


def open_stern(hull: Afterbody) -> tuple[PerSpeed, float, float]:
    """Return w, t and η_R of a single screw under the open stern of a slender, fast ship."""
    return (0.3 + 10 * hull.viscous_coefficient) * hull.block - 0.1, 0.1, 0.98


def twin_screws(hull: Afterbody, diameter: float, pitch_ratio: float) -> tuple[PerSpeed, float, float]:
    """Return w, t and η_R of two screws on one hull."""
    size = diameter / math.sqrt(hull.beam * hull.draft)
    return (
        (0.3095 + 10 * hull.viscous_coefficient) * hull.block - 0.23 * size,
        0.325 * hull.block - 0.1885 * size,
        0.9737 + 0.111 * (hull.prismatic - 0.0225 * hull.buoyancy_centre) - 0.06325 * pitch_ratio,
    )


def _estimates(screw: Propeller, hull: Afterbody, given: list[float | None]) -> tuple[list[PerSpeed], list[Finding]]:
    # A table may come without its pitch and its area. Usual ones then serve, since η_R depends little on them.
    if screw.count > hull.hulls:
        raw = list(twin_screws(hull, screw.diameter, screw.pitch_ratio or 1.0))
    else:
        ordinary = float(np.interp(hull.block, _OPEN_BLOCKS, (0, 1))) if hull.hulls == 1 else 0.0
        pairs = zip(single_screw(hull, screw.diameter, screw.area_ratio or 0.7), open_stern(hull), strict=True)
        raw = [ordinary * one + (1 - ordinary) * other for one, other in pairs]
    held = [np.clip(values, *bounds) for values, bounds in zip(raw, _PLAUSIBLE, strict=True)]
    if None not in given[:2]:  # η_R alone is within a few per cent of 1 for any hull.
        return held, []
    ratios = {
        "length/beam": hull.length / hull.beam,
        "beam/draft": hull.beam / hull.draft,
        "the prismatic coefficient": hull.prismatic,
    }
    findings = [
        each for name, value in ratios.items() for each in range_findings(_METHOD, name, value, holtrop.LIMITS[name])
    ]
    findings += range_findings(_METHOD, "the Froude number", hull.froude, (0.0, holtrop.FASTEST))
    if hull.kind != "hull":
        template = _METHOD + " is for ships' hulls, and not for a {kind}. Give `wake_fraction` and `thrust_deduction`."
        findings = [Finding("interaction-not-for-body", template, kind=hull.kind)]
    for name, own, values, (least, most) in zip(_FACTORS, given, raw, _PLAUSIBLE, strict=True):
        if own is None and np.any(((values < least) | (values > most)) & (hull.froude > 0)):
            template = "Holtrop's estimate of `" + name + "` was held within {least:g} to {most:g}. Give your own."
            findings.append(Finding("interaction-held", template, least=least, most=most))
    return held, findings


def _afterbody(outlines: Outlines, viscous_coefficient: Floats) -> Afterbody:
    volumes = np.array([body.volume for body in outlines.bodies.each])
    largest = int(volumes.argmax())
    body, grid = outlines.bodies.each[largest], outlines.grids[largest]
    sections = (grid.half_breadths[:, 1:] + grid.half_breadths[:, :-1]) @ np.diff(grid.waterlines)
    slices = (sections[1:] + sections[:-1]) * np.diff(grid.stations)
    centre = np.average((grid.stations[1:] + grid.stations[:-1]) / 2, weights=slices)
    stern, bow = grid.ends
    block = body.volume / ((bow - stern) * body.beam * body.height)
    return Afterbody(
        length=bow - stern,
        beam=body.beam,
        draft=body.height,
        wetted_area=body.wetted_area,
        block=block,
        prismatic=max(body.volume / ((bow - stern) * float(sections.max())), block),
        buoyancy_centre=100 * float(centre - (stern + bow) / 2) / (bow - stern),
        viscous_coefficient=viscous_coefficient,
        hulls=int((volumes >= _MAIN_HULL * volumes.max()).sum()),
        kind=body.kind,
    )
