"""The limits at which a master slows down, and how much of each a vessel uses."""

import dataclasses
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from michell import Finding, InputError
from michell.base import STANDARD_GRAVITY, Floats, Record, known_keywords, one_of, positive_number
from seakeeping.seaway.points import Point
from seakeeping.seaway.response import SeaResponse

# NORDFORSK (1987), as Faltinsen (1990) gives it. RMS vertical and lateral acceleration of people in g, and roll in
# degrees; then, for a kind of ship, the vertical acceleration at the bow in g.
_NORDFORSK = {
    "merchant": (0.15, 0.12, 6.0, 0.275),
    "naval": (0.2, 0.1, 4.0, 0.275),
    "fast-craft": (0.275, 0.1, 4.0, 0.65),
    "light-work": (0.2, 0.1, 6.0, None),
    "heavy-work": (0.15, 0.07, 4.0, None),
    "intellectual-work": (0.1, 0.05, 3.0, None),
    "passengers": (0.05, 0.04, 2.5, None),
    "cruise": (0.02, 0.03, 2.0, None),
}
NORDFORSK_PRESETS = tuple(_NORDFORSK)
_SLAM_PROBABILITY, _WETTING_PROBABILITY = 0.03, 0.05

# For each limit that holds at points: their kind, and the field of `PointResponse` that it limits.
_AT_POINTS = {
    "vertical_acceleration": ("people", "vertical_acceleration"),
    "lateral_acceleration": ("people", "lateral_acceleration"),
    "sickness_incidence": ("people", "sickness_incidence"),
    "bow_acceleration": ("bow", "vertical_acceleration"),
    "slam_probability": ("slam", "slam_probability"),
    "slams_per_hour": ("slam", "slams_per_hour"),
    "wetting_probability": ("deck", "wetting_probability"),
}
_MOST = {"sickness_incidence": 100.0, "slam_probability": 1.0, "wetting_probability": 1.0}


@dataclass(frozen=True, kw_only=True)
class Limits(Record):
    """The most that the vessel and its people should bear. Each may be None, for no limit.

    Attributes
    ----------
    vertical_acceleration, lateral_acceleration
        RMS, m/s², at each `Point` of the kind "people".
    sickness_incidence
        The per cent of those people who vomit within two hours.
    bow_acceleration
        RMS and vertical, m/s², at each point of the kind "bow".
    roll_deg
        RMS.
    slam_probability, slams_per_hour
        In each wave, and an hour, at each point of the kind "slam".
    wetting_probability
        In each wave, at each point of the kind "deck".

    Examples
    --------
    >>> Limits(sickness_incidence=10, slams_per_hour=20).roll_deg is None
    True
    """

    vertical_acceleration: float | None = None
    lateral_acceleration: float | None = None
    sickness_incidence: float | None = None
    bow_acceleration: float | None = None
    roll_deg: float | None = None
    slam_probability: float | None = None
    slams_per_hour: float | None = None
    wetting_probability: float | None = None

    def __post_init__(self) -> None:
        for name, given in _given(self).items():
            vars(self)[name] = value = positive_number(name, given)
            if value >= _MOST.get(name, np.inf):
                raise InputError(Finding("invalid-input", f"`{name}` is {value:g}, but must be under {_MOST[name]:g}."))

    @classmethod
    def nordforsk(cls, preset: str, length: float = 100.0, **changes: float | None) -> Self:
        """Return the criteria of NORDFORSK (1987). All have its limits on slamming and on a wet deck.

        Parameters
        ----------
        preset
            A kind of ship: "merchant", "naval" or "fast-craft". Or what its people do: "light-work", "heavy-work",
            "intellectual-work", "passengers" or "cruise".
        length
            Of the ship, m. A merchant ship over 100 m has lower limits at its bow.
        **changes
            Limits to add or replace, or with None to drop.

        Returns
        -------
        Limits
            In SI units.

        Examples
        --------
        >>> round(Limits.nordforsk("passengers").vertical_acceleration, 2)
        0.49
        """
        one_of("The preset", preset, NORDFORSK_PRESETS)
        known_keywords(changes, [field.name for field in dataclasses.fields(cls)], "a limit")
        (vertical, lateral, roll_deg, bow), slam = _NORDFORSK[preset], _SLAM_PROBABILITY
        length = positive_number("length", length)
        if preset == "merchant":
            bow = float(np.interp(length, (100, 330), (0.275, 0.05)))
            slam = float(np.interp(length, (100, 300), (slam, 0.01)))
        limits = {
            "vertical_acceleration": vertical * STANDARD_GRAVITY,
            "lateral_acceleration": lateral * STANDARD_GRAVITY,
            "bow_acceleration": bow and bow * STANDARD_GRAVITY,
            "roll_deg": roll_deg,
            "slam_probability": slam,
            "wetting_probability": _WETTING_PROBABILITY,
        }
        return cls(**limits | changes)


class Use(NamedTuple):
    """How much of a limit is used at a point, where 1 is all. It is nearly in proportion to the waves' height."""

    limit: str
    point: str
    share: Floats


def uses(limits: Limits, response: SeaResponse) -> Iterator[Use]:
    """Yield the use of each limit at each of its points."""
    from scipy.special import ndtri  # Slow to import.

    for name, most in _given(limits).items():
        if name == "roll_deg":
            yield Use(name, "", response.roll_deg / most)
            continue
        kind, field = _AT_POINTS[name]
        for each in (each for each in response.points if each.point.kind == kind):
            values = getattr(each, field)
            if name == "sickness_incidence":
                # The incidence is the normal distribution of the acceleration's logarithm over 0.4.
                share = 10 ** (0.4 * (ndtri(np.clip(values / 100, 1e-300, 1 - 1e-15)) - ndtri(most / 100)))
            elif kind in ("slam", "deck"):
                # A rare event's logarithm goes as the inverse square of the motion.
                probability = each.wetting_probability if kind == "deck" else each.slam_probability
                events = np.maximum(values, 1e-300) / np.maximum(probability, 1e-300)
                rarity = np.maximum(-np.log(np.maximum(probability, 1e-300)), 1e-4)
                share = np.sqrt(np.log(np.maximum(events / most, 1.0)) / rarity)
            else:
                share = values / most
            yield Use(name, each.point.name, share)
    # In a small sea nothing slams, even on a wet deck that the running attitude has put under water.
    limited = {_AT_POINTS[name][0] for name in _given(limits) if name in _AT_POINTS}
    for each in response.points:
        if each.point.kind in limited and each.clearance is not None and each.point.z:
            yield Use("clearance", each.point.name, 1 - each.clearance / each.point.z)


def limited_values(limit: str, response: SeaResponse) -> list[Floats]:
    """Return the quantity that one of the `Limits` bounds, at each of its points."""

    if limit == "roll_deg":
        return [response.roll_deg]
    kind, field = _AT_POINTS[limit]
    return [getattr(each, field) for each in response.points if each.point.kind == kind]


def unchecked(limits: Limits, points: Iterable[Point]) -> dict[str, str]:
    """Return the limits that have no point to hold at, each with the kind of point that it needs."""
    kinds = {point.kind for point in points}
    needed = {name: _AT_POINTS[name][0] for name in _given(limits) if name in _AT_POINTS}
    return {name: kind for name, kind in needed.items() if kind not in kinds}


def unused_findings(limits: Limits, points: tuple[Point, ...]) -> list[Finding]:
    """Say which limits have no point to hold at."""
    unused = {kind: name for name, kind in unchecked(limits, points).items()}
    template = "The limit on {limit} is not checked, since there is no point of the kind {kind!r}. Add one to `points`."
    return [
        Finding("limit-without-point", template, limit=name.replace("_", " "), kind=kind)
        for kind, name in unused.items()
    ]


def _given(limits: Limits) -> dict[str, float]:
    return {name: value for name, value in vars(limits).items() if value is not None}
