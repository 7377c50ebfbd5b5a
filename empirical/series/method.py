"""What a series is, and the arithmetic that they share."""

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
    """A regression, and where it holds.

    Attributes
    ----------
    title, subject
        A heading for its column, and a line on its hulls and source.
    limits
        On any of `Form.ratios`, and on `FROUDE` or `VOLUME_FROUDE`. Only a series that limits the spacing
        takes catamarans.
    narrowed
        Returns the limits that depend on the form, which replace those above.
    """

    title: str
    subject: str
    forces: Callable[[Form, Floats, Water], Forces]
    limits: Limits
    narrowed: Callable[[Form], Limits] = lambda _: {}


def froude(form: Form, speeds: Floats, water: Water) -> Floats:
    return speeds / math.sqrt(water.gravity * form.length)


def volume_froude(form: Form, speeds: Floats, water: Water) -> Floats:
    return speeds / math.sqrt(water.gravity * math.cbrt(form.volume))


def weight(form: Form, water: Water) -> float:
    return water.density * water.gravity * form.volume


def unit_force(form: Form, speeds: Floats, water: Water) -> Floats:
    """Return ½ρU²S."""
    return 0.5 * water.density * form.wetted_area * speeds**2


def friction(form: Form, speeds: Floats, water: Water, *, line: str = "ittc57", run: float = 1.0) -> Floats:
    """Return the friction of a plate with the hull's area, and `run` times its length."""
    reynolds = speeds * (run * form.length / water.viscosity)
    return np.asarray(unit_force(form, speeds, water) * plate_friction(reynolds, line))


def faired(nodes: ArrayLike, values: ArrayLike, at: Floats) -> Floats:
    """Interpolate between a table's speeds, smoothly and without overshoot."""
    from scipy.interpolate import PchipInterpolator  # Slow to import.

    return np.asarray(PchipInterpolator(np.asarray(nodes, float), np.asarray(values, float))(at))
