"""A planing hull: a V bottom, one hard chine, straight sides and a transom."""

import math

import numpy as np

from michell.base.checks import finite_number, positive_number
from michell.base.errors import InputError
from michell.geometry.hull import Hull
from michell.shapes.grids import between, grid_size, within_range

# As shares of the length: how far the chine rises over the entrance, and the freeboard if none is given.
# That freeboard keeps the deck dry at the transom when the hull trims by 10° about its middle.
_CHINE_RISE, _FREEBOARD = 0.05, 0.1


def hard_chine(
    length: float,
    beam: float,
    draft: float,
    *,
    deadrise_deg: float = 18.0,
    warp_deg: float = 0.0,
    flare_deg: float = 0.0,
    entrance: float = 0.45,
    stations: int = 161,
    waterlines: int = 61,
    freeboard: float | None = None,
    name: str = "",
) -> Hull:
    """Make a planing hull with a V bottom, one hard chine and a transom.

    Aft of the entrance the keel is level, and the chines are parallel in plan. Let s run from 0 to 1 along the
    entrance. There the chine's breadth falls as 1 - s², and the chine rises by 0.05 s² of the length. The keel rises
    as s⁴ to meet the chine at the stem, which is vertical above that point.

    Parameters
    ----------
    length
        From the transom to the stem, m. The waterline is shorter if the chine ends above the water.
    beam
        The breadth between the chines, m.
    draft
        The depth of the keel at rest, m.
    deadrise_deg
        The bottom's angle to the horizontal at the transom, from 1 to 45.
    warp_deg
        How much greater the deadrise is where the entrance begins, from 0 to 25. With none, the run is a prism.
    flare_deg
        How far the sides lean outwards from the vertical, from 0 to 30. The flare fades out towards the stem.
    entrance
        The length of the bow, as a share of the whole length, from 0.1 to 0.7.
    stations, waterlines
        The size of the grid. `waterlines` counts all from the keel to the deck. One lies on the transom's chine.
    freeboard
        The height of the deck above the water, m. If not given, it is 0.1 of the length, or more if the chine needs it.
    name
        For messages and reports.

    Returns
    -------
    Hull
        The hull, with its transom at x = -length / 2.

    Examples
    --------
    >>> import michell
    >>> round(michell.shapes.hard_chine(length=16, beam=4.4, draft=0.85, deadrise_deg=18).hydrostatics.volume)
    27
    """
    length, beam, draft = map(positive_number, ("length", "beam", "draft"), (length, beam, draft))
    deadrise = math.radians(within_range("deadrise_deg", deadrise_deg, 1, 45))
    warp = math.radians(within_range("warp_deg", warp_deg, 0, 25))
    flare = math.radians(within_range("flare_deg", flare_deg, 0, 30))
    entrance = within_range("entrance", entrance, 0.1, 0.7)
    stations, waterlines = grid_size(stations, waterlines)
    if waterlines < 3:
        raise InputError("waterlines is 2, but the keel, the chine and the deck need 3 or more.")

    along = np.linspace(0, 1, stations)
    forward = np.maximum(1 - (1 - along) / entrance, 0)
    plan = 1 - forward**2
    # The warp carries on through the entrance, which leaves no knuckle in the chine.
    slopes = math.tan(deadrise) + (math.tan(deadrise + warp) - math.tan(deadrise)) * along / (1 - entrance)
    chine = beam / 2 * slopes + _CHINE_RISE * length * forward**2 - draft
    keel = (chine[-1] + draft) * forward**4 - draft
    deck = _deck(freeboard, length, chine[-1])

    # Each part keeps its count of waterlines, so that the offsets vary smoothly with the dimensions.
    # The sides are straight, so none is needed between the chine's end and the deck.
    bottom = waterlines // 3
    below = np.linspace(-draft, chine[0], bottom, endpoint=False)
    z = np.concatenate([below, np.linspace(chine[0], chine[-1], waterlines - bottom - 1), [deck]])
    up_the_bottom = np.clip((z - keel[:-1, None]) / (chine - keel)[:-1, None], 0, 1)
    up_the_side = np.maximum(z - chine[:-1, None], 0)
    half_breadths = np.zeros((stations, waterlines))  # The stem has no breadth.
    half_breadths[:-1] = plan[:-1, None] * (beam / 2 * up_the_bottom + math.tan(flare) * up_the_side)
    return between(Hull(length * (along - 0.5), z, half_breadths, name=name), keel, deck, transom=True)


def _deck(freeboard: float | None, length: float, chine_at_stem: float) -> float:
    """Return the z of the deck, which must lie above both the water and the chine."""
    if freeboard is None:
        return max(_FREEBOARD * length, chine_at_stem + _CHINE_RISE * length / 2)
    deck = finite_number("freeboard", freeboard)
    if deck <= max(chine_at_stem, 0):
        raise InputError(
            f"freeboard is {deck:g} m, but the deck must be above the water and the chine. "
            f"Give more than {max(chine_at_stem, 0):.3g} m."
        )
    return deck
