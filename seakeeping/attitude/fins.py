"""Fins: their lift and drag at an attitude, and their part in the resistance."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from empirical.methods.protocol import Flow
from empirical.resistance.friction import plate_friction
from empirical.resistance.options import Options, checked_options
from empirical.resistance.total import TotalResistance, flow_round, summed, terms_of
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import (
    PerSpeed,
    as_water,
    finite_number,
    positive_number,
    whole_number,
)
from michell.geometry import hulls_of, wet_part
from seakeeping.attitude.ship import AS_GIVEN, Pose

MAX_FINS = 20
# Judgements, as are the depths below. The form factor is that of an `empirical.Appendage`.
STALL_DEG, _FORM_FACTOR, _SPAN_EFFICIENCY = 15.0, 0.5, 0.9
_FADING, _NEAR_SURFACE = 0.5, 1.0  # chords
_MOST_COUNT, _MOST_ANGLE_DEG = 100, 45.0
_ASPECT_RATIOS, _AREAS = (0.1, 100.0), (1e-8, 1e4)


@dataclass(frozen=True, kw_only=True)
class Fin:
    """A horizontal fin of symmetric section, or several alike side by side.

    Attributes
    ----------
    area
        Of one fin, seen from above, m².
    aspect_ratio
        The effective one. A pontoon or hull at the root mirrors the fin, which makes it about 2 span² / area.
    x, z
        Where the lift acts, a quarter of the chord behind the leading edge, in the vessel's axes, m.
    angle_deg
        To the waterline at rest, positive with the leading edge up.
    count
        How many there are: 2 for one on each pontoon.
    name
        For messages and tables.

    Examples
    --------
    >>> Fin(area=14, aspect_ratio=3.5, x=-20, z=-3.8, count=2).angle_deg
    0.0
    """

    area: float
    aspect_ratio: float
    x: float
    z: float
    angle_deg: float = 0.0
    count: int = 1
    name: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"A fin's name is {self.name!r:.60}, but must be text.")
        vars(self).update(
            area=_between("area", positive_number("A fin's area", self.area), *_AREAS),
            aspect_ratio=_between("aspect_ratio", self.aspect_ratio, *_ASPECT_RATIOS),
            x=finite_number("A fin's x", self.x),
            z=finite_number("A fin's z", self.z),
            angle_deg=_between("angle_deg", self.angle_deg, -_MOST_ANGLE_DEG, _MOST_ANGLE_DEG),
            count=whole_number("A fin's count", self.count, 1, _MOST_COUNT),
        )


def lift_slope(aspect_ratio: float) -> float:
    """Return the lift coefficient for each radian, without sweep (Whicker & Fehlner 1958).

    >>> round(lift_slope(3), 2)
    3.14
    """
    return 1.8 * math.pi * aspect_ratio / (1.8 + math.hypot(aspect_ratio, 2))


def _between(name: str, value: float, least: float, most: float) -> float:
    number = finite_number(f"A fin's {name}", value)
    if not least <= number <= most:
        raise InputError(f"A fin's {name} is {number:g}, but must be from {least:g} to {most:g}.")
    return number


class Foil(NamedTuple):
    """A fin in its water, set at `angle` radians. It has no drag if the appendages' drag is overridden."""

    fin: Fin
    label: str
    angle: float
    water: Water
    friction_line: str
    has_drag: bool

    @property
    def chord(self) -> float:
        """The mean chord of a fin that is mirrored at its root, m."""
        return math.sqrt(2 * self.fin.area / self.fin.aspect_ratio)

    def chords_deep(self, pose: Pose) -> float:
        """Return the depth under the still surface, over the chord."""
        return float((pose.sinkage_at(self.fin.x) - self.fin.z) * math.cos(pose.trim) / self.chord)

    def wet_share(self, pose: Pose) -> float:
        """Return the share of its forces that the fin keeps. It fades smoothly as the fin leaves the water."""
        wet = min(max(self.chords_deep(pose) / _FADING, 0.0), 1.0)
        return wet**2 * (3 - 2 * wet)

    def forces(self, speed: PerSpeed, pose: Pose) -> tuple[PerSpeed, PerSpeed]:
        """Return the lift and the drag, N."""
        fin = self.fin
        unit = 0.5 * self.water.density * speed**2 * fin.area * fin.count * self.wet_share(pose)
        lift = lift_slope(fin.aspect_ratio) * (self.angle + pose.trim)
        friction = plate_friction(speed * (self.chord / self.water.viscosity), self.friction_line)
        drag = 2 * (1 + _FORM_FACTOR) * friction + lift**2 / (math.pi * _SPAN_EFFICIENCY * fin.aspect_ratio)
        return unit * lift, unit * drag * self.has_drag

    def findings(self, pose: Pose) -> list[Finding]:
        """Say why the forces are not to be trusted, in clauses that follow "At 10 knots"."""
        if (depth := self.chords_deep(pose)) <= 0:
            return [Finding("fin-dry", "{fin} is out of the water, and has neither lift nor drag.", fin=self.label)]
        found = []
        if depth < _NEAR_SURFACE:
            template = "{fin} is within its chord of the surface, where it loses lift and may draw air."
            found.append(Finding("fin-near-surface", template, fin=self.label))
        if abs(self.angle + pose.trim) > math.radians(STALL_DEG):
            template = (
                "{fin} meets the flow at over {stall_deg:g} degrees and may stall, with less lift and more drag than "
                "computed."
            )
            found.append(Finding("fin-stalled", template, fin=self.label, stall_deg=STALL_DEG))
        return found


def foils_of(fins: Iterable[Fin], water: Water, options: Options) -> tuple[Foil, ...]:
    """Check the fins that a public call was given."""
    if not isinstance(fins, Iterable):
        raise InputError(f"fins is {fins!r:.60}, but must be a list of seakeeping.Fin.")
    line, has_drag = options.friction_line, "appendage" not in options.overrides
    foils = []
    for index, fin in enumerate(fins):
        if not isinstance(fin, Fin):
            raise InputError(f"fins[{index}] is {fin!r:.60}, but must be a seakeeping.Fin.")
        if index == MAX_FINS:
            raise InputError(f"There are over {MAX_FINS} fins. Give those that are alike as one, with a count.")
        label = f"the fin {fin.name!r:.60}" if fin.name else f"fin {index + 1}"
        if water.depth is not None and fin.z <= -water.depth:
            raise InputError(f"The water's depth is {water.depth:g} m, but {label} is at z = {fin.z:g} m. Raise it.")
        foils.append(Foil(fin, label, math.radians(fin.angle_deg), water, line, has_drag))
    return tuple(foils)


def summed_as_given(
    vessel: Hull | Vessel, flow: Flow, water: Water, options: Options, foils: tuple[Foil, ...], *findings: Finding
) -> TotalResistance:
    """Return the resistance of a vessel held as given, with its fins' drag. Point out any fin that is not on it."""
    terms = terms_of(vessel, flow.speed, water, options)
    if not foils:
        return summed(vessel, flow, terms)
    bodies = [wet_part(hull) for hull in hulls_of(vessel)]
    stern, bow = min(body.stern for body in bodies), max(body.bow for body in bodies)
    template = "The vessel reaches from x = {stern:z.4g} to {bow:z.4g} m, but {fin} is at {x:g} m."
    astray = [
        Finding("fin-off-vessel", template, stern=stern, bow=bow, fin=foil.label, x=foil.fin.x)
        for foil in foils
        if not stern - foil.chord <= foil.fin.x <= bow + foil.chord
    ]
    drag = sum(foil.forces(flow.speed, AS_GIVEN)[1] for foil in foils)
    return summed(vessel, flow, terms, drag, (*astray, *findings))


def held_resistance(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None,
    fins: Iterable[Fin],
    flow: Flow | None = None,
    **keywords: Any,
) -> TotalResistance:
    """Return `total_resistance` with the drag of any fins, and with the waves of a `flow` if that is known already.

    The findings are left for the caller to raise.
    """
    water, options = as_water(water), checked_options(vessel, **keywords)
    foils = foils_of(fins, water, options)
    findings = ["With the vessel held fixed, " + clause for foil in foils for clause in foil.findings(AS_GIVEN)]
    return summed_as_given(vessel, flow or flow_round(vessel, speed, water, options), water, options, foils, *findings)
