"""The part of a hull that is under water, from which hydrostatics and the flow both start, and notes on its stern."""

import numpy as np

from michell.base.checks import Floats
from michell.base.findings import Finding
from michell.base.records import cached_property
from michell.geometry.outline import Outline
from michell.kernels import immersion
from michell.kernels.transom import LONGEST_GAP

# Within this share of the length, a stern that gains these shares of the beam and of the greatest section is blunt.
_END, _BLUNT_BREADTH, _BLUNT_SECTION = 0.02, 0.6, 0.3
# A last section may be a narrow transom if it has this share of the greatest one, and gains that this many times as
# steeply as the sections ahead grow. A spheroid's end does so once, and a ship's pointed stern about half as steeply.
_NARROW_SECTION, _ABRUPT = 0.01, 1.5
# More than this share of the volume astern of a transom is hardly an appendage.
_MOST_ASTERN = 0.02
# Up to the first share of the beam a blunt end is called a sternpost, and from the second a transom.
_STERNPOST, _TRANSOM = 0.04, 0.08


class Immersed:
    """An outline cut at z = 0 and at its transom, with only the dry stations and waterlines that bound the body.

    Attributes
    ----------
    stations, waterlines, half_breadths
        The wet grid. `first_station` and `first_waterline` place it in the hull's own.
    continued
        The same offsets, but each waterline keeps its breadth astern of the transom, so that no sinks lie on it.
    transom
        The half-breadth of the transom's face at each waterline.
    panels, station_weights
        Filon's edges and bends, and the weights that integrate along the stations by their parabolas.
    stern, bow, length
        The x of the wet ends, and the distance between them, m.
    entrance, run
        The x at which the boundary layer starts, and the length that it runs along, m. They are `bow` and `length`,
        but a mere film of water under an overhang counts only in part.
    wetted_area, wetted_height
        Without the transom's face, m², and the z of its centroid, m.
    depth, draft
        How far under water the lowest point lies, and the keel's lowest over the middle third of the length, m.
    volume, buoyancy_height
        Displaced, m³, and the z of its centroid, m.
    transom_area, transom_moments
        Of the immersed face as seen from astern, m², and its first two moments of depth.
    """

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        x, z, offsets, profile, faces, joints, ruling = outline
        wet, measures = immersion.immerse(
            x, z, offsets, profile, faces, joints, type(ruling) is float, ruling == "none"
        )
        self.first_station, self.first_waterline, x, z, self.half_breadths, self.continued, self.transom = wet[:7]
        self.stations, self.waterlines, self.panels, self.station_weights = x, z, wet[7:9], wet[9]
        (
            (self.beam, self.longest_step, self.flared),
            (self.wetted_area, self.wetted_height),
            (self.stern, self.bow, run_end, self.entrance),
            (self.depth, self.draft),
            (self.volume, self.buoyancy_height),
            transom,
        ) = measures
        self.transom_area, self.transom_moments = transom[0], transom[1:]
        self.length: float = self.bow - self.stern
        self.run: float = self.entrance - run_end

    @property
    def middle(self) -> float:
        """The x of mid-length, m."""
        return 0.5 * (self.stern + self.bow)

    @cached_property
    def transom_share(self) -> float:
        """How far the face, wet or dry, is reported as a transom: 0 for a sternpost, and 1 once it is broad.

        No force depends on this. The flow leaves the whole face, however narrow.
        """
        outline = self.outline
        if 2 * self.transom.max() >= _TRANSOM * self.beam:
            return 1.0
        rows = np.flatnonzero(~np.isnan(outline.faces))
        breadth = 2 * outline.half_breadths[outline.face_stations()[rows], rows].max(initial=0.0) / self.beam
        return 1.0 if outline.is_cut else min(max((float(breadth) - _STERNPOST) / (_TRANSOM - _STERNPOST), 0.0), 1.0)

    @property
    def reported_transom_area(self) -> float:
        """The immersed face's area, less what is only a sternpost, m²."""
        return self.transom_area and self.transom_area * self.transom_share

    @cached_property
    def sectional_areas(self) -> Floats:
        """The area of each station, m²."""
        return (self.half_breadths[:, 1:] + self.half_breadths[:, :-1]) @ (self.waterlines[1:] - self.waterlines[:-1])

    @cached_property
    def waterplane(self) -> tuple[float, float, float]:
        """Its area, the x of its centre, and its second moment for trim about that. All are 0 if there is none."""
        breadths = 2 * self.half_breadths[:, -1]
        if self.waterlines.item(-1) < 0 or (area := float(self.station_weights @ breadths)) <= 0:
            return 0.0, 0.0, 0.0
        centre = float(self.station_weights @ (self.stations * breadths)) / area
        # The breadth is straight between stations here, which is exact for a box of only two.
        x = self.stations - centre
        middles, ends = (x[1:] + x[:-1]) ** 2 * (breadths[1:] + breadths[:-1]) / 2, x**2 * breadths
        return area, centre, float((x[1:] - x[:-1]) @ (ends[1:] + middles + ends[:-1])) / 6

    @cached_property
    def uncut(self) -> "Immersed":
        """The wet part of the table as it stands, which a closed flow passes round as it does a bow."""
        outline = self.outline
        if np.isnan(outline.faces).all():
            return self
        return Immersed(outline._replace(faces=np.full_like(outline.faces, np.nan), joints=(*outline.joints[:4], 0)))


def stern_note(body: Immersed) -> Finding:
    """Return the note that says where the transom is, or that there is none."""
    outline = body.outline
    reason = "judged by the shape" if outline.ruling is None else "as given"
    if not body.transom_share:
        return Finding("no-transom", "There is no transom, {reason}.", reason=reason)
    if not body.transom_area:
        x = _rounded(outline.faces[~np.isnan(outline.faces)][0], body)
        return Finding("dry-transom", "The transom is at x = {x:g} m and is dry at rest, {reason}.", x=x, reason=reason)
    template = "The transom is at x = {x:g} m, with {area:.3g} m^2 under water, {reason}."
    if (astern := body.stern - outline.wet_extent()[0]) > 0.005 * body.length:
        template += " What reaches {astern:.3g} m astern of it " + (
            "is left out." if outline.is_cut else "displaces water, but has no drag unless it is given as an appendage."
        )
    x = _rounded(_face(body), body)
    return Finding("immersed-transom", template, x=x, area=body.reported_transom_area, reason=reason, astern=astern)


def stern_warnings(body: Immersed) -> tuple[Finding, ...]:
    """Return a warning if a stern can be read in two ways. It says which was taken, and how to choose the other."""
    if body.outline.ruling is not None:
        return ()
    x, areas = body.stations, body.sectional_areas
    if body.reported_transom_area > 0:
        if (share := float((body.station_weights * areas)[x < body.stern].sum()) / body.volume) <= _MOST_ASTERN:
            return ()
        return (
            Finding(
                "volume-astern-of-transom",
                "The stern is in doubt: a transom was taken at x = {x:g} m, but {share:.0%} of the volume lies astern "
                "of it, and makes no waves. If that is hull, give its end as `transom_x`, or `transom='none'`.",
                x=_rounded(_face(body), body),
                share=share,
            ),
        )
    place = body.stern + _END * body.length
    breadth, area = np.interp(place, x, body.half_breadths[:, -1]), np.interp(place, x, areas)
    if 2 * breadth < _BLUNT_BREADTH * body.beam or area < _BLUNT_SECTION * areas.max():
        return _narrow_transom_warnings(body)
    return (
        Finding(
            "blunt-stern",
            "The stern is in doubt: it is blunt but has no clear edge, so the flow was taken to close round it. If the "
            "water leaves it as it leaves a transom, give `transom_x`, about {x:g} m. If not, give `transom='none'`.",
            x=_rounded(place, body),
        ),
    )


def _narrow_transom_warnings(body: Immersed) -> tuple[Finding, ...]:
    """Return a warning if a stern that was taken as pointed may as well end in a face between two stations."""
    x, areas = body.stations, body.sectional_areas
    last = int(np.argmax(areas > 0))
    if body.transom_share or not 0 < last < len(x) - 1 or areas[last] < _NARROW_SECTION * areas.max():
        return ()
    gained, *ahead = np.diff(areas[last - 1 : last + 4]) / np.diff(x[last - 1 : last + 4])
    if gained <= _ABRUPT * max(ahead) or x[last] - x[last - 1] > LONGEST_GAP * body.length:
        return ()
    return (
        Finding(
            "abrupt-stern",
            "The stern is in doubt: it ends abruptly between two stations, and was taken as pointed. If it has a "
            "narrow transom, the resistance is some per cent too low: give `transom_x`, {x:g} m. If not, give "
            "`transom='none'`.",
            x=_rounded(x[last], body),
        ),
    )


def _face(body: Immersed) -> float:
    """Return the x of the transom's immersed face: the mean over its waterlines, weighted by their breadths."""
    faces = body.outline.faces[body.first_waterline :][: len(body.transom)]
    return float(np.nan_to_num(faces) @ body.transom / body.transom.sum())


def _rounded(x: float, body: Immersed) -> float:
    """Round an x to a ten-thousandth of the length, so that a transom at zero is not shown at 1e-16 m."""
    return round(float(x), 4 - int(np.log10(body.length))) + 0.0
