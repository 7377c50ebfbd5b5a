"""The constants of the drags that are added to each method's waves. ``benchmarks/validation.py`` fits them."""

from typing import Literal, NamedTuple, TypeAlias, get_args

Method: TypeAlias = Literal["thin-ship", "panel"]
METHODS: tuple[str, ...] = get_args(Method)


class Constants(NamedTuple):
    """Each is shared by all hulls.

    Attributes
    ----------
    crowding
        The rise in k of two like hulls close abreast.
    climbing
        The friction of the water that climbs a fast hull, over Fn² times the hull's own.
    ventilation
        The share of a transom's draft T that is dry where U² = gT.
    slimming
        The share of a hull's estimated form factor that the panels' pressure already holds.
    """

    crowding: float
    climbing: float
    ventilation: float
    slimming: float


# This ventilation is that of Doctors (2007).
UNFITTED = Constants(crowding=0.0, climbing=0.0, ventilation=0.08057, slimming=0.0)
THIN_SHIP = Constants(crowding=0.24, climbing=0.182, ventilation=0.055, slimming=0.0)
# Crowding and ventilation belong to the water, not to the method, so they are fitted once.
PANEL = THIN_SHIP._replace(climbing=0.238, slimming=0.632)


def constants(method: str, real_fluid: bool = True) -> Constants:
    """Return a method's constants, or without `real_fluid` those that nothing has been fitted to."""
    if not real_fluid:
        return UNFITTED
    return PANEL if method == "panel" else THIN_SHIP
