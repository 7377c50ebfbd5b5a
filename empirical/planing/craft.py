"""A craft on its planing surfaces: how far they carry it, and with what forces."""

import math
from typing import NamedTuple

import numpy as np

from empirical.planing import savitsky
from empirical.planing.surface import PlaningSurface, planing_surfaces, quarter_height
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import PerSpeed, at_least, at_most, functions_for
from michell.geometry import body_label, hulls_of

BLEND = (0.4, 0.9)
"""The Froude numbers between which planing takes over from buoyancy and waves."""
# A level prism would be wet without end. So its trim is eased onto that at which this many hull lengths are wet.
_LONGEST_KEEL = 2.0
_LEAST_DRAFT = 1e-6  # beams
# The band of a planing hull's resistance, as a share of it: within Savitsky's range, and more for each unit of the
# logarithm by which the trim or the wetted length lies outside. The second is a judgement.
_BAND, _BEYOND = 0.1, 0.25
# A surface is out of its range only where it carries this share of the craft.
_SHARE_JUDGED = 0.5


class Wetted(NamedTuple):
    """One surface under way: floats for one speed, and arrays for many.

    Attributes
    ----------
    trim_deg, length_ratio
        Savitsky's τ, and his λ, which is the mean wetted length over the beam.
    keel_length, lift
        The wet length of the keel, m, and the upward part of the pressure, N.
    """

    surface: PlaningSurface
    trim_deg: PerSpeed
    length_ratio: PerSpeed
    keel_length: PerSpeed
    lift: PerSpeed

    @property
    def length(self) -> PerSpeed:
        """The mean wetted length, m."""
        return self.length_ratio * self.surface.chine_beam

    @property
    def area(self) -> PerSpeed:
        """Of the bottom under pressure, m²."""
        return self.length * self.surface.chine_beam / math.cos(math.radians(self.surface.deadrise_deg))

    @property
    def drag(self) -> PerSpeed:
        """The aftward part of the pressure, N."""
        return self.lift * _tangent(self.trim_deg)

    @property
    def speed_ratio(self) -> PerSpeed:
        """The mean speed of the water along the bottom, over the craft's."""
        return savitsky.bottom_speed_ratio(self.trim_deg, self.length_ratio, self.surface.deadrise_deg)

    def on_keel(self, ahead: float, above: float = 0.0) -> tuple[float, float]:
        """Return the hull's (x, z) of a point that lies `ahead` of the transom and `above` the keel, m."""
        surface, angle = self.surface, math.radians(self.surface.keel_angle_deg)
        cos, sin = math.cos(angle), math.sin(angle)
        return surface.transom_x + ahead * cos - above * sin, surface.keel_z + ahead * sin + above * cos

    @property
    def centroid(self) -> tuple[float, float]:
        """The (x, z) at which the friction acts, m."""
        return self.on_keel(self.length / 2, quarter_height(self.surface.chine_beam, self.surface.deadrise_deg))


class Support(NamedTuple):
    """The `share` of a craft's forces that are those of planing, from 0 to 1, and each hull's surface at a speed."""

    share: PerSpeed
    wetted: tuple[Wetted, ...]

    def blended(self, afloat: PerSpeed, planing: PerSpeed) -> PerSpeed:
        """Weigh a value of the displacing hull against the same of the planing one."""
        return (1 - self.share) * afloat + self.share * planing

    @property
    def drag(self) -> PerSpeed:
        """The aftward part of the pressure on all surfaces, N."""
        return sum(each.drag for each in self.wetted)

    @property
    def band(self) -> PerSpeed:
        """The uncertainty of the planing resistance, as a share of it."""
        beyond: PerSpeed = 1.0
        for each in self.wetted:
            of_trim = at_least(savitsky.TRIM_DEG[0] / each.trim_deg, each.trim_deg / savitsky.TRIM_DEG[1])
            beyond = at_least(at_least(of_trim, each.length_ratio / savitsky.LENGTH_RATIO[1]), beyond)
        return (_BAND**2 + (_BEYOND * (math.log if type(beyond) is float else np.log)(beyond)) ** 2) ** 0.5


class Craft:
    """A vessel's planing surfaces in their water. Hulls abreast do not feel each other."""

    def __init__(
        self, vessel: Hull | Vessel, water: Water, chine_beam: float | None, deadrise_deg: float | None
    ) -> None:
        self.surfaces = planing_surfaces(vessel, chine_beam=chine_beam, deadrise_deg=deadrise_deg)
        self._hulls, self._water = hulls_of(vessel), water
        self._sources = ["measured" if value is None else "given" for value in (chine_beam, deadrise_deg)]
        self._unit_speed = math.sqrt(water.gravity * max(surface.length for surface in self.surfaces))

    @property
    def notes(self) -> tuple[Finding, ...]:
        """What was taken for each surface. Hulls that are alike share a note."""
        template = (
            "The planing surface of {body} has a chine beam of {chine_beam:.4g} m, as {beam_source}, and a deadrise of "
            "{deadrise_deg:.1f} degrees, as {deadrise_source}. To change them, give `chine_beam` or `deadrise_deg`."
        )
        shapes = [(surface.chine_beam, surface.deadrise_deg) for surface in self.surfaces]
        are_alike = len(shapes) > 1 and len(set(shapes)) == 1
        return tuple(
            Finding(
                "planing-surface",
                template,
                body="each hull" if are_alike else body_label(self._hulls, index),
                chine_beam=beam,
                deadrise_deg=deadrise,
                beam_source=self._sources[0],
                deadrise_source=self._sources[1],
            )
            for index, (beam, deadrise) in enumerate(shapes[:1] if are_alike else shapes)
        )

    def share(self, speed: PerSpeed) -> PerSpeed:
        """Return how far the craft planes, from 0 to 1, with no kink at either end."""
        way = at_most(at_least(speed / self._unit_speed - BLEND[0], 0.0) / (BLEND[1] - BLEND[0]), 1.0)
        return way * way * (3 - 2 * way)

    def as_loaded(self, speed: PerSpeed) -> Support:
        """Let each surface carry what its hull displaces at rest, through that hull's centre of buoyancy."""
        water, wetted = self._water, []
        # Slower speeds have no share, and the formulas have a pole at rest.
        planing_speed = at_least(speed, BLEND[0] * self._unit_speed)
        for hull, surface in zip(self._hulls, self.surfaces, strict=True):
            rest = hull.hydrostatics
            weight = water.density * water.gravity * rest.volume
            wetted.append(self._carrying(surface, planing_speed, weight, rest.centre_of_buoyancy[0]))
        return Support(self.share(speed), tuple(wetted))

    def estimate(self, speed: PerSpeed, weight: float, centre_x: float, pivot: float) -> tuple[PerSpeed, PerSpeed]:
        """Return roughly the sinkage at x = `pivot` and the trim, in m and radians, at which the craft planes."""
        main = max(self.surfaces, key=lambda surface: surface.chine_beam)
        own = main.chine_beam**2 / sum(surface.chine_beam**2 for surface in self.surfaces)
        wetted = self._carrying(main, speed, own * weight, centre_x)
        maths = functions_for(speed)
        trim = maths.radians(wetted.trim_deg - main.keel_angle_deg)
        draft = wetted.keel_length * maths.sin(maths.radians(wetted.trim_deg))
        return draft / maths.cos(trim) + main.keel_z + maths.tan(trim) * (main.transom_x - pivot), trim

    def at(self, speed: PerSpeed, sinkage: PerSpeed, trim: PerSpeed, pivot: float) -> Support:
        """Return the surfaces when the hull has sunk at x = `pivot`, m, and is trimmed, in radians."""
        wetted, maths = [], functions_for(trim)
        for surface in self.surfaces:
            beam = surface.chine_beam
            draft = (sinkage - maths.tan(trim) * (surface.transom_x - pivot) - surface.keel_z) * maths.cos(trim)
            draft = at_least(draft, _LEAST_DRAFT * beam)
            angle = at_least(trim + math.radians(surface.keel_angle_deg), 0.0)
            angle = (angle**12 + (draft / (_LONGEST_KEEL * surface.length)) ** 12) ** (1 / 12)
            keel, dry = (
                draft / (beam * maths.sin(angle)),
                savitsky.dry_chine_ratio(maths.tan(angle), surface.deadrise_deg),
            )
            # Once the chines are dry, the wet bottom is a triangle.
            triangle = at_most(keel, dry)
            ratio, trim_deg = keel - triangle + triangle * triangle / at_least(2 * dry, 1e-200), maths.degrees(angle)
            flat = savitsky.flat_lift(trim_deg, ratio, self._beam_froude(surface, speed))
            lift = at_least(savitsky.with_deadrise(flat, surface.deadrise_deg), 0.0) * self._unit_force(surface, speed)
            wetted.append(Wetted(surface, trim_deg, ratio, keel * beam, lift))
        return Support(self.share(speed), tuple(wetted))

    def centre_of_pressure(self, wetted: Wetted, speed: PerSpeed) -> tuple[PerSpeed, PerSpeed]:
        """Return the (x, z) at which a surface's lift and drag act, m."""
        ahead = savitsky.centre_of_pressure(wetted.length_ratio, self._beam_froude(wetted.surface, speed))
        return wetted.on_keel(ahead * wetted.surface.chine_beam)

    def findings(self, speed: PerSpeed, support: Support) -> tuple[Finding, ...]:
        """Warn of porpoising, and of all that is outside Savitsky's range."""
        findings = []

        def warn(is_so: PerSpeed, code: str, clause: str, values: PerSpeed, limit: PerSpeed = 0.0) -> None:
            chosen = is_so & (support.share >= _SHARE_JUDGED)
            if chosen is not False and (chosen is True or chosen.any()):
                speeds, values, limits = (
                    each if chosen is True else np.broadcast_to(each, chosen.shape)[chosen]
                    for each in (speed, values, limit)
                )
                template = "At {speeds:each speed} " + clause
                findings.append(Finding(code, template, speeds=speeds, found=values, limit=limits))

        for each in support.wetted:
            surface, trim = each.surface, each.trim_deg
            lift = each.lift / self._unit_force(surface, at_least(speed, BLEND[0] * self._unit_speed))
            limit = savitsky.porpoising_trim_deg(lift, surface.deadrise_deg)
            warn(trim > limit, "porpoising", _PORPOISING, trim, limit)
            for quantity, values, (least, most) in (
                ("trim in degrees", trim, savitsky.TRIM_DEG),
                ("mean wetted length in beams", each.length_ratio, savitsky.LENGTH_RATIO),
                ("Froude number on the beam", self._beam_froude(surface, speed), savitsky.BEAM_FROUDE),
                ("deadrise in degrees", surface.deadrise_deg, savitsky.DEADRISE_DEG),
            ):
                if type(values) is float and least <= values <= most:
                    continue
                clause = f"the {quantity} is {{found:span .4g}}, but Savitsky's formulas hold "
                is_under, is_over = values < (1 - _SLACK) * least, values > (1 + _SLACK) * most
                warn(is_under, "planing-out-of-range", clause + "from {limit:least g}.", values, least)
                warn(is_over, "planing-out-of-range", clause + "up to {limit:most g}.", values, most)
            is_bow_wet = each.keel_length > (1 + _SLACK) * surface.length
            warn(is_bow_wet, "bow-wetted", _BOW_WETTED, each.keel_length, surface.length)
            warn(each.keel_length > 2 * each.length, "chines-dry", _CHINES_DRY, each.length)
            if self._water.depth is not None:
                warn(self._water.depth < surface.length, "planing-in-shallows", _SHALLOW, self._water.depth)
        return tuple(dict.fromkeys(findings))

    def _beam_froude(self, surface: PlaningSurface, speed: PerSpeed) -> PerSpeed:
        return speed / math.sqrt(self._water.gravity * surface.chine_beam)

    def _unit_force(self, surface: PlaningSurface, speed: PerSpeed) -> PerSpeed:
        return 0.5 * self._water.density * (speed * surface.chine_beam) ** 2

    def _carrying(self, surface: PlaningSurface, speed: PerSpeed, weight: float, centre_x: float) -> Wetted:
        beam, deadrise = surface.chine_beam, surface.deadrise_deg
        if centre_x <= surface.transom_x:
            template = "The centre of mass is at x = {x:g} m, but must lie ahead of the transom, at {transom_x:g} m."
            raise InputError(Finding("mass-astern", template, x=centre_x, transom_x=surface.transom_x))
        lift, centre = weight / self._unit_force(surface, speed), (centre_x - surface.transom_x) / beam
        trim_deg, ratio = savitsky.carrying(lift, centre, self._beam_froude(surface, speed), deadrise)
        trim_deg = at_most(trim_deg, _STEEPEST_TRIM_DEG)
        dry = savitsky.dry_chine_ratio(_tangent(trim_deg), deadrise)
        # The keel's length by the rule of `at`, for wet chines and for dry ones alike
        triangle = at_most(ratio, dry / 2)
        return Wetted(surface, trim_deg, ratio, beam * (ratio - triangle + (2 * dry * triangle) ** 0.5), weight)


# Far past the formulas' range, which has its own warning. It keeps the tangent finite.
_STEEPEST_TRIM_DEG = 45.0
# A value must pass its limit by this share to get a warning. The two then differ in the four figures that are shown.
_SLACK = 0.001
_PORPOISING = (
    "the craft may porpoise: its bottom runs at {found:span .1f} degrees, and the limit is {limit:span .1f}. "
    "Move the centre of mass forward, or add trim tabs."
)
_BOW_WETTED = (
    "Savitsky's prism is wet for {found:span .4g} m of its keel, but the hull is {limit:most .4g} m long. The bow is "
    "then in the water, and the resistance is likely to be higher."
)
_CHINES_DRY = "the chines are dry, so the hull planes on less than its beam, and Savitsky's formulas are only a guide."
_SHALLOW = "the planing forces are those of deep water, but the depth of {found:most .3g} m is less than the length."


def _tangent(degrees: PerSpeed) -> PerSpeed:
    return math.tan(math.radians(degrees)) if type(degrees) is float else np.tan(np.radians(degrees))
