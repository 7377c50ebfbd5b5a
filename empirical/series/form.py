"""The main dimensions and form coefficients that the series take, and how they are measured on a hull's offsets."""

import math
from dataclasses import dataclass, replace

import numpy as np

from michell import Hull, Vessel
from michell.geometry import Immersed, hulls_of, wet_part

_TWINS = 0.01  # The most by which a catamaran's hulls may differ in size or place, as a share.


@dataclass(frozen=True, kw_only=True)
class Form:
    """One hull, or each of a catamaran's two, in metres.

    Attributes
    ----------
    length
        The length of the waterline, so without a bulb.
    midship, waterplane
        C_M and C_WP.
    buoyancy_centre, flotation_centre
        The LCB and the LCF forward of the waterline's middle, as shares of the length.
    entrance_deg
        The half-angle of the waterline.
    bulb_area, bulb_height
        The section at the waterline's forward end, and its centre's height above the keel.
    stern_shape
        Holtrop's C_stern, from −25 for a pram to 10 for U sections. The lines do not tell it.
    spacing
        The distance between a catamaran's centreplanes, or None for a monohull.
    """

    length: float
    beam: float
    draft: float
    volume: float
    wetted_area: float
    midship: float
    waterplane: float
    buoyancy_centre: float
    flotation_centre: float
    entrance_deg: float
    transom_area: float = 0.0
    bulb_area: float = 0.0
    bulb_height: float = 0.0
    stern_shape: float = 0.0
    spacing: float | None = None

    @property
    def block(self) -> float:
        return self.volume / (self.length * self.beam * self.draft)

    @property
    def prismatic(self) -> float:
        return self.block / self.midship

    @property
    def slenderness(self) -> float:
        """L/∇^⅓."""
        return self.length / math.cbrt(self.volume)

    @property
    def transom_ratio(self) -> float:
        """The transom's share of the greatest section."""
        return self.transom_area / (self.midship * self.beam * self.draft)

    def ratios(self) -> dict[str, float]:
        """Return each ratio that a series may limit, by the name that it has in messages."""
        ratios = {
            "length/volume^(1/3)": self.slenderness,
            "length/beam": self.length / self.beam,
            "beam/draft": self.beam / self.draft,
            "the block coefficient": self.block,
            "the prismatic coefficient": self.prismatic,
            "the midship coefficient": self.midship,
            "the waterplane coefficient": self.waterplane,
            "waterplane/volume^(2/3)": self.waterplane * self.length * self.beam / self.volume ** (2 / 3),
            "LCB from the bow/length": 0.5 - self.buoyancy_centre,
            "LCF from the bow/length": 0.5 - self.flotation_centre,
            "the half-angle of entrance": self.entrance_deg,
            "transom/greatest section": self.transom_ratio,
        }
        return ratios if self.spacing is None else ratios | {"spacing/length": self.spacing / self.length}


def measured(vessel: Hull | Vessel) -> Form | None:
    """Return the form of a monohull or of a catamaran of like hulls abreast, and None for any other vessel."""
    hulls = hulls_of(vessel)
    if len(hulls) > 2 or any(hull.kind != "hull" or not hull.hydrostatics.waterplane_area for hull in hulls):
        return None
    if len(hulls) == 1:
        return _of_hull(hulls[0])
    return replace(_of_hull(hulls[0]), spacing=abs(hulls[0].y - hulls[1].y)) if _are_twins(*hulls) else None


def _of_hull(hull: Hull) -> Form:
    one, body = hull.hydrostatics, wet_part(hull)
    wet = np.flatnonzero(body.half_breadths[:, -1])
    stern = max(body.stern, float(body.stations[max(wet[0] - 1, 0)]))
    stem = min(body.bow, float(body.stations[min(wet[-1] + 1, len(body.stations) - 1)]))
    length, middle = stem - stern, (stem + stern) / 2
    bulb_area, bulb_height = _bulb(body, stem)
    return Form(
        length=length,
        beam=one.beam,
        draft=one.draft,
        volume=one.volume,
        wetted_area=one.wetted_area,
        midship=one.midship_coefficient,
        waterplane=one.waterplane_area / (length * one.beam),
        buoyancy_centre=(one.centre_of_buoyancy[0] - middle) / length,
        flotation_centre=(body.waterplane[1] - middle) / length,
        entrance_deg=one.entrance_half_angle_deg or 0.0,
        transom_area=one.transom_area,
        bulb_area=bulb_area,
        bulb_height=bulb_height,
    )


def _bulb(body: Immersed, stem: float) -> tuple[float, float]:
    """Return the area of the section under the waterline's forward end, and the height of its centre above the keel."""
    station = int(np.searchsorted(body.stations, stem))
    if stem >= body.bow or not (area := float(body.sectional_areas[station])):
        return 0.0, 0.0
    z, moments = body.waterlines, body.half_breadths[station] * body.waterlines
    return area, max(body.draft + float((moments[1:] + moments[:-1]) @ np.diff(z)) / area, 0.0)


def _are_twins(first: Hull, second: Hull) -> bool:
    one, other = first.hydrostatics, second.hydrostatics
    return abs(one.centre_of_buoyancy[0] - other.centre_of_buoyancy[0]) <= _TWINS * one.length and all(
        math.isclose(getattr(one, size), getattr(other, size), rel_tol=_TWINS)
        for size in ("length", "beam", "draft", "volume")
    )
