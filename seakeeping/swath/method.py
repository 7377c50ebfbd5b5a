"""The method's options and constants, and the search for a speed that its parts share."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from michell import InputError
from michell.base import Floats, Record, finite_number, non_negative_number, positive_number, real_array

TABLE_FROUDE = (0.19, 0.38, 0.53)
TABLE_HEIGHTS = (0.5, 1.0, 1.5, 2.0)
"""Ten significant heights over the length of the lower hulls."""

# The paper prints 0.16 for the middle row's 0.06, against the trend of every other column.
_TABLE = ((0.07, 0.20, 0.35, 0.45), (0.06, 0.17, 0.28, 0.42), (0.04, 0.14, 0.25, 0.34))

_RANGES = {
    "added_resistance_scale": (0.0, 1000.0),
    "sinkage_coefficient": (-1.0, 1.0),
    "frequency_cut": (1.0, 1000.0),
    "search_step": (0.001, 0.5),
}


@dataclass(frozen=True, kw_only=True)
class SpeedLossMethod(Record):
    """The options of the SWATH's speed loss, and the constants that are our judgement, since the paper has none.

    Attributes
    ----------
    exact_frequency
        Take the motion's mean frequency from its spectrum, not from the paper's blend. Prefer it for pressures.
    encounter_resonance
        Put the resonance where the frequency of encounter, not that of the waves, is the natural one.
    added_resistance_scale
        The factor that turns a value of the table into the added resistance over the ship's weight. The default
        lies between what the paper's quick estimate implies and what computed motions do. Up to 0.2.0 it was 0.01.
    added_resistance_table
        The added resistance in waves. The rows are for Froude numbers of 0.19, 0.38 and 0.53, and the columns for
        significant heights of 5, 10, 15 and 20% of the lower hulls' length.
    sinkage_coefficient
        The greatest sinkage over the lower hulls' length, positive down.
    frequency_cut
        The frequency at which the spectrum's divergent fourth moment is cut off, over the peak frequency.
    least_response_froude, greatest_response_froude
        The Froude numbers beyond which the regression for the peak response is held.
    greatest_pitch_factor
        The pitch factor K_ψ above which that regression draws a warning.
    search_step
        The share of the speed by which the master tries slowing down, before that step is refined.

    Examples
    --------
    >>> SpeedLossMethod(exact_frequency=True).sinkage_coefficient
    0.0045
    """

    exact_frequency: bool = False
    encounter_resonance: bool = False
    added_resistance_scale: float = 0.005
    added_resistance_table: tuple[tuple[float, ...], ...] = _TABLE
    sinkage_coefficient: float = 0.0045
    frequency_cut: float = 5.0
    least_response_froude: float = 0.2
    greatest_response_froude: float = 0.5
    greatest_pitch_factor: float = 0.1
    search_step: float = 0.005

    def __post_init__(self) -> None:
        values = vars(self)
        for name in ("exact_frequency", "encounter_resonance"):
            if not isinstance(values[name], bool | np.bool_):
                raise InputError(f"{name} is {values[name]!r:.60}, but must be True or False.")
            values[name] = bool(values[name])
        for name, (least, most) in _RANGES.items():
            values[name] = finite_number(name, values[name])
            if not least <= values[name] <= most:
                raise InputError(f"{name} is {values[name]:g}, but must be from {least:g} to {most:g}.")
        for name in ("least_response_froude", "greatest_response_froude"):
            values[name] = non_negative_number(name, values[name])
        if not self.least_response_froude <= self.greatest_response_froude <= 1:
            raise InputError(
                f"least_response_froude and greatest_response_froude are {self.least_response_froude:g} and "
                f"{self.greatest_response_froude:g}, but must ascend, and be at most 1."
            )
        values["greatest_pitch_factor"] = positive_number("greatest_pitch_factor", self.greatest_pitch_factor)
        table = real_array("added_resistance_table", self.added_resistance_table).astype(float)
        if table.shape != np.shape(_TABLE) or not ((table >= 0) & (table <= 1000)).all():
            raise InputError("added_resistance_table must have 3 rows of 4 numbers, each from 0 to 1000.")
        values["added_resistance_table"] = tuple(map(tuple, table.tolist()))


_DEFAULT = SpeedLossMethod()


def as_method(method: SpeedLossMethod | None) -> SpeedLossMethod:
    """Return the method that a public call was given, or the default."""
    if method is None:
        return _DEFAULT
    if not isinstance(method, SpeedLossMethod):
        raise InputError(f"method is {method!r:.60}, but must be a seakeeping.SpeedLossMethod.")
    return method


TOLERANCE = 1e-9

_REFINEMENT = np.linspace(1, 0, 51)[1:]


def largest_share(
    admits: Callable[[Floats], NDArray[np.bool_]], count: int, step: float
) -> tuple[Floats, NDArray[np.bool_]]:
    """Return the largest share from 0 to 1 that each of `count` conditions admits, or 0, and whether there is one.

    `admits` takes a row of shares for each condition. A condition need not be monotonic, so the search steps down
    from 1 and then divides the first admissible step. Unlike a root finder's, its answer cannot fall when a
    condition admits more.
    """
    steps = math.ceil(1 / step)
    grid = np.linspace(1, 0, steps + 1)
    admitted = admits(np.broadcast_to(grid, (count, steps + 1)))
    found = np.asarray(admitted.any(axis=1))
    shares = np.where(found, grid[admitted.argmax(axis=1)], 0.0)
    inside = found & (shares < 1)
    width = 1 / steps
    while width > TOLERANCE and inside.any():
        admitted = admits(shares[:, None] + (width * inside)[:, None] * _REFINEMENT)
        admitted[:, -1] = True  # The step's lower end, which is known.
        shares = shares + width * inside * _REFINEMENT[admitted.argmax(axis=1)]
        width /= len(_REFINEMENT)
    return shares, found
