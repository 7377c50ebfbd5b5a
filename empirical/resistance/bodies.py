"""All that a vessel's viscous, transom and spray drag need that does not depend on speed or water."""

import itertools

from empirical.resistance import form_factors
from empirical.resistance.transom import Face, open_face
from empirical.resistance.uncertainty import Doubts
from michell import Hull, Vessel
from michell.base import cached_on_argument, cached_property
from michell.geometry import Immersed, body_label, hulls_of, wet_part, wetted_areas_of


class Bodies:
    """Measures of each body. They vary continuously with its offsets and attitude, as solvers need.

    `struts` has the chord and thickness of each that cuts the surface. `crowding` is what the other hulls add to
    each form factor, over the constant of crowding.
    """

    def __init__(self, vessel: Hull | Vessel) -> None:
        self.hulls = hulls = hulls_of(vessel)
        self.wetted_areas = tuple(wetted_areas_of(vessel))
        self.lengths: list[float] = []
        self.form_factors: list[float] = []
        self.is_hull: list[bool] = []
        self.faces: list[Face] = []
        self.struts: list[tuple[float, float]] = []
        self.form_findings: tuple[str, ...] = ()
        for index, hull in enumerate(hulls):
            body = wet_part(hull)
            estimate = _form_factor(hull.kind, body)
            self.lengths.append(body.run)
            self.form_factors.append(estimate.value)
            self.is_hull.append(hull.kind == "hull")
            if estimate.too_full:
                self.form_findings += (estimate.finding(body_label(hulls, index)),)
            if body.transom_area > 0 and (face := open_face(hull)):
                self.faces.append(face)
            if hull.kind == "strut" and body.waterlines[-1] == 0:
                self.struts.append((body.run, 2 * float(body.half_breadths[:, -1].max())))
        self.longest = max(self.lengths)
        self.crowding = _crowding(hulls) if len(hulls) > 1 else [0.0]
        self.doubts = Doubts.of(hulls, self.wetted_areas)

    @cached_property
    def drafts(self) -> list[float]:
        """To each body's keel, m."""
        return [wet_part(hull).draft for hull in self.hulls]

    @cached_property
    def volume(self) -> float:
        """Of all bodies, m³."""
        return float(sum(wet_part(hull).volume for hull in self.hulls))


@cached_on_argument
def measure(vessel: Hull | Vessel) -> Bodies:
    """Measure a hull or vessel on its first use. It is frozen, so the result is kept with it."""
    return Bodies(vessel)


def _crowding(hulls: tuple[Hull, ...]) -> list[float]:
    added = [0.0] * len(hulls)
    ships = [(index, hull.y, wet_part(hull)) for index, hull in enumerate(hulls) if hull.kind == "hull"]
    for (index, y, body), (_, other_y, other) in itertools.permutations(ships, 2):
        abreast = min(body.bow, other.bow) - max(body.stern, other.stern)
        # Beside a body, a neighbour's volume counts up to the body's own.
        share = min(max(abreast, 0.0) / min(body.length, other.length), 1.0) * min(other.volume / body.volume, 1.0)
        added[index] += form_factors.crowding(share, abs(y - other_y) / max(body.length, other.length))
    return added


def _form_factor(kind: str, body: Immersed) -> form_factors.Estimate:
    if kind == "strut":
        return form_factors.strut(body.run, body.beam)
    if kind == "pontoon":
        return form_factors.body_of_revolution(body.run, float(body.sectional_areas.max()))
    # The height of the hull amidships, so that a sonar dome does not count.
    return form_factors.hull(body.run, body.beam, body.draft + body.waterlines.item(-1), body.volume)
