"""The battery or the fuel, and what a voyage leaves of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from michell import Finding, InputError
from michell.base import Floats, Record, non_negative_number, positive_number
from seakeeping.voyage.route import Leg, Stop, check_numbers, label

KILOWATT_HOUR = 3.6e6  # J


@dataclass(frozen=True, kw_only=True)
class Battery(Record):
    """A battery, which is full when the voyage starts.

    Attributes
    ----------
    capacity
        J. A kilowatt-hour is 3.6e6 J.
    reserve
        The share of the capacity that should never be used.
    efficiency
        The energy that the motors and the hotel load give, over the energy that leaves the cells.

    Examples
    --------
    >>> Battery(capacity=800 * 3.6e6).reserve
    0.2
    """

    capacity: float
    reserve: float = 0.2
    efficiency: float = 0.9

    def __post_init__(self) -> None:
        check_numbers(self, positive_number, "capacity", "efficiency")
        check_numbers(self, non_negative_number, "reserve")
        _check_shares(reserve=self.reserve, efficiency=self.efficiency)


@dataclass(frozen=True, kw_only=True)
class Fuel(Record):
    """The fuel on board when the voyage starts, and the rate at which the engines burn it.

    Attributes
    ----------
    capacity
        kg.
    grams_per_kwh
        The specific consumption, which is taken to be the same at every load, the hotel load included.
    reserve
        The share of the capacity that should never be used.

    Examples
    --------
    >>> Fuel(capacity=1500, grams_per_kwh=210).reserve
    0.1
    """

    capacity: float
    grams_per_kwh: float
    reserve: float = 0.1

    def __post_init__(self) -> None:
        check_numbers(self, positive_number, "capacity", "grams_per_kwh")
        check_numbers(self, non_negative_number, "reserve")
        _check_shares(reserve=self.reserve)


@dataclass(frozen=True, eq=False)
class StoreUse(Record):
    """What a voyage takes from its store: J for a battery, and kg for fuel.

    Attributes
    ----------
    capacity, reserve
        What there is at the start, and what should always be left.
    used, used_uncertainty
        What is taken out in all, with no credit for charging.
    left, left_uncertainty
        What is left after each leg or stop. A negative value is a shortfall.
    lowest, lowest_uncertainty
        The least that is ever left.
    keeps_reserve
        Whether the reserve is kept even at the lower edge of the band.
    """

    capacity: float
    reserve: float
    used: float
    used_uncertainty: float
    left: Floats
    left_uncertainty: Floats
    lowest: float
    lowest_uncertainty: float
    keeps_reserve: bool


def drawn_from(
    store: Battery | Fuel, route: Sequence[Leg | Stop], energies: Floats, uncertainties: Floats
) -> tuple[StoreUse, list[Finding]]:
    """Follow a store through the energy of each leg or stop, J, and warn if it may not last."""
    per_joule = 1 / store.efficiency if isinstance(store, Battery) else store.grams_per_kwh / 1000 / KILOWATT_HOUR
    charges = np.array([part.charging_power * part.duration if isinstance(part, Stop) else 0.0 for part in route])
    left, at_worst = (
        _levels(store.capacity, charges - per_joule * each) for each in (energies, energies + uncertainties)
    )
    reserve = store.reserve * store.capacity
    use = StoreUse(
        capacity=store.capacity,
        reserve=reserve,
        used=float(per_joule * energies.sum()),
        used_uncertainty=float(per_joule * uncertainties.sum()),
        left=left,
        left_uncertainty=left - at_worst,
        lowest=float(left.min()),
        lowest_uncertainty=float(left.min() - at_worst.min()),
        keeps_reserve=bool(at_worst.min() >= reserve),
    )
    for is_short, code, event in (
        (left < 0, "store-runs-out", "runs out"),
        (left < reserve, "reserve-used", "falls below its reserve"),
        (at_worst < reserve, "reserve-in-doubt", "may fall below its reserve, within the band of uncertainty,"),
    ):
        if is_short.any():
            index = int(is_short.argmax())
            template = "The {store} {event} on leg {leg}. Slow down, or take more on board."
            kind, leg = type(store).__name__.lower(), label(index + 1, route[index].name)
            return use, [Finding(code, template, store=kind, event=event, leg=leg)]
    return use, []


def _levels(capacity: float, changes: Floats) -> Floats:
    """Return what is left after each change. A full battery takes no more charge."""
    unlimited = np.cumsum(changes)
    return np.asarray(capacity + unlimited - np.maximum.accumulate(np.maximum(unlimited, 0)))


def _check_shares(**shares: float) -> None:
    for name, share in shares.items():
        if share > 1:
            raise InputError(f"{name} is {share:g}, but must be a share from 0 to 1. For 20 %, give 0.2.")
