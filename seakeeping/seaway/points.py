"""The places on board that a user asks about, and what the sea does at each."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from michell import InputError
from michell.base import MAX_LENGTH, MAX_POINTS, PerSpeed, Record, finite_number, one_of

PointKind: TypeAlias = Literal["people", "bow", "slam", "deck"]
POINT_KINDS: tuple[str, ...] = get_args(PointKind)


@dataclass(frozen=True, kw_only=True)
class Point(Record):
    """A place on the vessel, in its own axes as it floats at rest.

    Attributes
    ----------
    x, y, z
        Forward, to port, and up from the still waterline, m.
    kind
        Which of the `Limits` hold there. "people" is a seat or the bridge, and "bow" the forward perpendicular. "slam"
        is a wet deck, or a keel if it is under water. "deck" is the edge of a deck that should stay dry.
    name
        For tables and messages. By default it is the kind.

    Examples
    --------
    >>> Point(x=9, z=1.4, kind="slam", name="wet deck").y
    0.0
    """

    x: float
    y: float = 0.0
    z: float = 0.0
    kind: PointKind = "people"
    name: str = ""

    def __post_init__(self) -> None:
        one_of("A point's kind", self.kind, POINT_KINDS)
        if not isinstance(self.name, str):
            raise InputError(f"A point's name is {self.name!r:.60}, but must be text.")
        for axis in "xyz":
            vars(self)[axis] = value = finite_number(f"A point's {axis}", getattr(self, axis))
            if abs(value) > MAX_LENGTH:
                raise InputError(f"A point's {axis} is {value:g}, but must be within {MAX_LENGTH:g} m of the origin.")
        vars(self)["name"] = self.name or self.kind


@dataclass(frozen=True, eq=False)
class PointResponse(Record):
    """What the sea does at one `Point`. Each value has the shape of the speeds.

    Attributes
    ----------
    point
        As given.
    vertical_acceleration, lateral_acceleration
        RMS, m/s². The lateral one is as it is felt, with the part of gravity that roll brings.
        Where a hull planes, the mean peak of the impacts stands for the vertical one.
    sickness_dose
        The motion sickness dose value of ISO 2631-1 over the duration, m/s^1.5. A third of it is the per cent of
        adults, not used to the sea, who may vomit.
    sickness_incidence
        The per cent who vomit within two hours (O'Hanlon & McCauley 1974).
    relative_motion, relative_velocity
        RMS, of the undisturbed wave up and down the point: m and m/s.
    clearance
        The height above the calm water at the running attitude, less the vessel's own wave where that is known, m.
        It is negative under water. This and the rest are None but for a point of the kind "slam" or "deck".
    wetting_probability, wettings_per_hour
        How often the water reaches the point, or leaves one that is under water at rest: in each wave, and an hour.
    slam_probability, slams_per_hour
        The same, where the water also strikes at over 0.093 √(gL) (Ochi 1964).
    """

    point: Point
    vertical_acceleration: PerSpeed
    lateral_acceleration: PerSpeed
    sickness_dose: PerSpeed
    sickness_incidence: PerSpeed
    relative_motion: PerSpeed
    relative_velocity: PerSpeed
    clearance: PerSpeed = None
    wetting_probability: PerSpeed = None
    wettings_per_hour: PerSpeed = None
    slam_probability: PerSpeed = None
    slams_per_hour: PerSpeed = None


def checked_points(points: Iterable[Point]) -> tuple[Point, ...]:
    """Return the points that a public call was given."""
    if not isinstance(points, Iterable):
        raise InputError(f"points is {points!r:.60}, but must be a list of seakeeping.Point.")
    listed: list[Point] = []
    for index, point in enumerate(points):
        if not isinstance(point, Point):
            raise InputError(f"points[{index}] is {point!r:.60}, but must be a seakeeping.Point.")
        if index == MAX_POINTS:
            raise InputError(f"There are over {MAX_POINTS} points. Give fewer.")
        listed.append(point)
    return tuple(listed)
