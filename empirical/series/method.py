"""The record that describes a systematic series, and the formulas that all series share."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from empirical.resistance.friction import plate_friction
from empirical.series.form import Form
from michell import Water
from michell.base import Floats

Limits: TypeAlias = Mapping[str, tuple[float, float]]

FROUDE, VOLUME_FROUDE = "the Froude number", "the volume Froude number"


class Forces(NamedTuple):
    """One smooth, bare hull's resistance in N. The friction includes a form factor if the series has one."""

    friction: Floats
    residuary: Floats


class Series(NamedTuple):
    """A regression on a systematic series, and the range in which it holds.

    Attributes
    ----------
    title
        The heading of its column in a table.
    subject
        One line on its hulls and its source.
    forces
        The function that gives the resistance of one hull at some speeds.
    limits
        The least and greatest value of any of `Form.ratios`, and of `FROUDE` or `VOLUME_FROUDE`.
        A series takes catamarans only if it has a limit on their spacing.
    form_limits
        A function that gives the limits that depend on the form. They replace those in `limits`.
    """

    title: str
    subject: str
    forces: Callable[[Form, Floats, Water], Forces]
    limits: Limits
    form_limits: Callable[[Form], Limits] = lambda _: {}


def froude_number(form: Form, speeds: Floats, water: Water) -> Floats:
    return speeds / math.sqrt(water.gravity * form.length)


def volume_froude_number(form: Form, speeds: Floats, water: Water) -> Floats:
    return speeds / math.sqrt(water.gravity * math.cbrt(form.volume))


def weight(form: Form, water: Water) -> float:
    return water.density * water.gravity * form.volume


def unit_force(form: Form, speeds: Floats, water: Water) -> Floats:
    """Return ½ρU²S, the force for a resistance coefficient of 1."""
    return 0.5 * water.density * form.wetted_area * speeds**2


def hull_friction(
    form: Form, speeds: Floats, water: Water, *, line: str = "ittc57", length_share: float = 1.0
) -> Floats:
    """Return the friction of a plate with the hull's area, and `length_share` times its length."""
    reynolds = speeds * (length_share * form.length / water.viscosity)
    return np.asarray(unit_force(form, speeds, water) * plate_friction(reynolds, line))


def faired(nodes: ArrayLike, values: ArrayLike, at: Floats) -> Floats:
    """Interpolate between a table's speeds, smoothly and without overshoot."""
    from scipy.interpolate import PchipInterpolator  # Slow to import.

    return np.asarray(PchipInterpolator(np.asarray(nodes, float), np.asarray(values, float))(at))
