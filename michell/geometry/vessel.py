"""Any number of bodies that move together, and whether they fit their water."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from michell.base.checks import check_vessel_size, positive_number
from michell.base.errors import InputError, issue_warnings
from michell.base.limits import MAX_BODIES
from michell.base.records import cached_property
from michell.base.water import Water
from michell.geometry.hull import Hull, refloat
from michell.geometry.hydrostatics import Hydrostatics, combined_hydrostatics
from michell.geometry.junctions import wetted_areas


@dataclass(frozen=True, init=False)
class Vessel:
    """Hulls, struts and pontoons that move together. Wherever a vessel is taken, one `Hull` will do.

    Parameters
    ----------
    hulls
        From 1 to 100 bodies, each already at its place.

    Examples
    --------
    >>> import michell
    >>> main, side = michell.shapes.wigley(100, 10, 6.25), michell.shapes.wigley(30, 2, 2)
    >>> michell.Vessel([main, side.moved(x=-30, y=12), side.moved(x=-30, y=-12)]).hydrostatics.beam
    26.0
    """

    hulls: tuple[Hull, ...]

    def __init__(self, hulls: Iterable[Hull]) -> None:
        if not isinstance(hulls, Iterable):
            raise InputError(f"hulls is {hulls!r:.60}, but must be a list of michell.Hull: Vessel([hull]).")
        bodies, offsets = [], 0
        for index, body in enumerate(hulls):
            if not isinstance(body, Hull):
                raise InputError(f"hulls[{index}] is {body!r:.60}, but must be a michell.Hull.")
            offsets += body.half_breadths.size
            check_vessel_size(offsets)  # As they come, so that a generator builds no more.
            bodies.append(body)
        if not 0 < len(bodies) <= MAX_BODIES:
            raise InputError(f"A vessel has from 1 to {MAX_BODIES} bodies, but {len(bodies):,} were given.")
        object.__setattr__(self, "hulls", tuple(bodies))

    @classmethod
    def catamaran(cls, hull: "Hull | Vessel", spacing: float) -> "Vessel":
        """Make a catamaran from two copies of a hull, centred on y = 0.

        Parameters
        ----------
        hull
            One demihull. A vessel, such as a pontoon with its struts, is copied whole.
        spacing
            The distance between the two centreplanes, m.

        Returns
        -------
        Vessel
            The port side's bodies, and then the starboard side's.

        Examples
        --------
        >>> import michell
        >>> [hull.y for hull in michell.Vessel.catamaran(michell.shapes.wigley(40, 3, 2), spacing=12).hulls]
        [6.0, -6.0]
        """
        half = positive_number("spacing", spacing) / 2
        bodies = hulls_of(hull)
        middle = middle_y(bodies)
        return cls(body.moved(y=side - middle) for side in (half, -half) for body in bodies)

    @cached_property
    def hydrostatics(self) -> Hydrostatics:
        """Dimensions, volume and areas of all bodies together, computed on first use."""
        return combined_hydrostatics([hull.hydrostatics for hull in self.hulls], main_particulars(self))

    def scaled(self, factor: float) -> "Vessel":
        """Scale all bodies, and their positions, about the origin.

        Parameters
        ----------
        factor
            The ratio of new lengths to old.

        Returns
        -------
        Vessel
            A geometrically similar vessel.

        Examples
        --------
        >>> import michell
        >>> ship = michell.Vessel.catamaran(michell.shapes.wigley(40, 3, 2), spacing=12)
        >>> ship.scaled(1 / 20).hydrostatics.length
        2.0
        """
        return Vessel(hull.scaled(factor) for hull in self.hulls)

    def refloated(
        self,
        *,
        draft: float | None = None,
        sinkage: float | None = None,
        volume: float | None = None,
        trim_deg: float = 0.0,
    ) -> "Vessel":
        """Float this vessel at another draft, and trim it about the middle of its longest body.

        Give at most one of `draft`, `sinkage` and `volume`. Trim moves each station up or down and leaves it upright.
        Above the highest waterline, the sides are taken as vertical, with a `RangeWarning`.

        Parameters
        ----------
        draft
            The new draft before trimming, m.
        sinkage
            How far to lower it, m. A negative sinkage raises it.
        volume
            The volume that it is to displace at the new trim, m³.
        trim_deg
            Bow up, degrees, within 15 of level.

        Returns
        -------
        Vessel
            A new vessel, with its waterline at z = 0. A body that is lifted clear of the water is left out.

        Examples
        --------
        >>> import michell
        >>> ship = michell.Vessel.catamaran(michell.shapes.wigley(40, 3, 2), spacing=12)
        >>> round(ship.refloated(volume=250, trim_deg=0.5).hydrostatics.volume)
        250
        """
        hulls, findings = refloat(self.hulls, draft, sinkage, volume, trim_deg)
        issue_warnings(findings)
        return Vessel(hulls)

    @cached_property
    def _wetted_areas(self) -> list[float]:
        return wetted_areas(self.hulls)

    def __reduce__(self) -> tuple[type["Vessel"], tuple[tuple[Hull, ...]]]:
        return Vessel, (self.hulls,)


def hulls_of(vessel: Hull | Vessel) -> tuple[Hull, ...]:
    """Return the bodies of the hull or vessel that a public call was given."""
    if isinstance(vessel, Hull):
        return (vessel,)
    if not isinstance(vessel, Vessel):
        raise InputError(
            f"vessel is {vessel!r:.60}, but must be a michell.Hull or michell.Vessel. "
            "Open a file with michell.read_hull, and join several hulls with michell.Vessel."
        )
    return vessel.hulls


def wetted_areas_of(vessel: Hull | Vessel) -> list[float]:
    """Return each body's wetted area, less what another body hides, m². The list is shared, so do not change it."""
    return vessel._wetted_areas


def main_particulars(vessel: Hull | Vessel) -> dict[str, float]:
    """Return the first few of the `hydrostatics`, in a tenth of the time that all of them take."""
    hulls = hulls_of(vessel)
    bodies = [hull._immersed for hull in hulls]
    sides = [hull.y + side * hull._immersed.beam for hull in hulls for side in (-0.5, 0.5)]
    return {
        "length": max(body.length for body in bodies),
        "beam": max(sides) - min(sides),
        "draft": max(body.draft for body in bodies),
        "volume": sum(body.volume for body in bodies),
        "wetted_area": sum(vessel._wetted_areas),
        "waterplane_area": sum(body.waterplane[0] for body in bodies),
    }


def middle_y(hulls: Sequence[Hull]) -> float:
    """Return the y midway between the outermost centreplanes."""
    return (min(hull.y for hull in hulls) + max(hull.y for hull in hulls)) / 2


def body_label(hulls: tuple[Hull, ...], index: int) -> str:
    """Name a body in a message."""
    hull = hulls[index]
    name = f" {hull.name!r}" if hull.name else ""
    return f"the {hull.kind}{name}" if len(hulls) == 1 else f"body {index + 1} ({hull.kind}{name})"


def check_clearance(hulls: tuple[Hull, ...], water: Water) -> None:
    """Refuse a body that touches the bottom or a wall."""
    for index, hull in enumerate(hulls):
        keel, side = hull._immersed.depth, abs(hull.y) + hull._immersed.beam / 2
        if water.depth is not None and keel >= water.depth:
            raise InputError(
                f"The water's depth is {water.depth:g} m, but {body_label(hulls, index)} reaches {keel:g} m down. "
                "Give deeper water or a smaller draft."
            )
        if water.width is not None and side >= water.width / 2:
            raise InputError(
                f"The canal's width is {water.width:g} m, but {body_label(hulls, index)} reaches {side:g} m from its "
                "axis, y = 0, and so meets a wall. Give a wider canal, or move the body towards the axis."
            )
