"""Small-waterplane-area twin hulls."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import positive_number, real_array
from michell.base.errors import InputError
from michell.geometry.vessel import Vessel
from michell.shapes.revolution import pontoon
from michell.shapes.thin import strut


def swath(
    *,
    length: float,
    diameter: float,
    draft: float,
    spacing: float,
    strut_length: ArrayLike,
    strut_beam: ArrayLike,
    strut_x: ArrayLike = 0.0,
    nose: float = 0.15,
    tail: float = 0.2,
    freeboard: float | None = None,
    slender: bool = False,
    stations: int = 161,
    waterlines: int = 41,
) -> Vessel:
    """Make a small-waterplane-area twin hull: two pontoons, each with one strut or several in tandem.

    The pontoons are those of `pontoon`. A strut has a parabolic waterline, and stands level with its pontoon's top.

    Parameters
    ----------
    length, diameter
        Of each pontoon, m.
    draft, spacing
        The depth of the pontoons' keels, and the distance between their axes, m.
    strut_length, strut_beam, strut_x
        Each one number, or one for each strut of a side, m. `strut_x` is its middle, forward of the pontoon's.
    nose, tail
        The length of the elliptical nose and of the parabolic tail, each as a share of the whole length.
    freeboard
        The height of the struts above the water, m; the draft if not given.
    slender
        Whether the pontoons' waves come from slender-body theory, which puts each section's area on the axis.
    stations, waterlines
        The number of stations of each body, and of waterlines of each pontoon.

    Returns
    -------
    Vessel
        The port pontoon and its struts, and then those to starboard.

    Examples
    --------
    >>> import michell
    >>> ship = michell.shapes.swath(
    ...     length=32, diameter=2, draft=3, spacing=12, strut_length=9, strut_beam=1, strut_x=[7, -7]
    ... )
    >>> [hull.kind for hull in ship.hulls[:3]]
    ['pontoon', 'strut', 'strut']
    """
    diameter, draft, spacing = map(positive_number, ("diameter", "draft", "spacing"), (diameter, draft, spacing))
    for name, value in (("draft", draft), ("spacing", spacing)):
        if value <= diameter:
            raise InputError(f"{name} is {value:g} m, but must be more than the pontoons' diameter, {diameter:g} m.")
    depth = draft - diameter / 2
    body = pontoon(
        length, diameter, depth, nose=nose, tail=tail, stations=stations, waterlines=waterlines, slender=slender
    )

    given = {"strut_length": strut_length, "strut_beam": strut_beam, "strut_x": strut_x}
    columns = [real_array(name, value).ravel() for name, value in given.items()]
    counts = {len(column) for column in columns}
    if 0 in counts or len(counts - {1}) > 1:
        raise InputError("strut_length, strut_beam and strut_x must each be one number, or one for each strut.")
    struts = np.column_stack(np.broadcast_arrays(*columns)).tolist()
    side = [body]
    for chord, beam, x in struts:
        chord, beam = positive_number("strut_length", chord), positive_number("strut_beam", beam)
        if beam > diameter:
            raise InputError(f"strut_beam is {beam:g} m, but must not exceed the pontoons' diameter, {diameter:g} m.")
        if not abs(x) < length / 2:
            raise InputError(f"strut_x is {x:g} m, but must be on the pontoon, within {length / 2:g} m of its middle.")
        height = draft if freeboard is None else freeboard
        side.append(strut(chord, beam, draft - diameter, stations=stations, freeboard=height).moved(x=x))
    extents = sorted((x - chord / 2, x + chord / 2) for chord, _, x in struts)
    for (_, front), (back, _) in pairwise(extents):
        if front - back > 1e-9 * length:
            raise InputError(f"Two struts overlap by {front - back:g} m. Shorten them, or part them with strut_x.")
    return Vessel.catamaran(Vessel(side), spacing)
