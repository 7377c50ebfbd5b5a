"""The band that holds nine towing tests in ten. ``benchmarks/validation.py`` fits it to each family left out.

Its terms are independent, so their squares add. They follow the parts of the resistance, and through those the speed
and the kind of hull.
"""

import math
from typing import NamedTuple

from michell import Hull, WaveResistance
from michell.base import PerSpeed, at_least, log10
from michell.geometry import wet_part


class Band(NamedTuple):
    """The shares that are in doubt.

    Attributes
    ----------
    total, wave
        Of those forces.
    transom
        Of its drag at low speed, where it is partly wet.
    crowding
        Of the friction of hulls abreast.
    beyond
        Of the total, for a vessel far outside the tests.
    """

    total: float
    wave: float
    transom: float
    crowding: float
    beyond: float


BANDS = {
    "thin-ship": Band(total=0.079, wave=0.16, transom=0.62, crowding=0.09, beyond=1.0),
    "panel": Band(total=0.054, wave=0.223, transom=0.462, crowding=0.112, beyond=0.35),
}

# What the core families span, and how much it counts to lie below and above that. Only the weights of the fuller
# sides rest on tests, which are those of the yachts and the full Series 60. The others are judgements.
TESTED = {
    "length over beam": (6.0, 15.2, 1.0, 0.15),
    "beam over draft": (1.2, 6.5, 0.15, 0.15),
    "block coefficient": (0.39, 0.65, 0.15, 3.5),
}
_TESTED_FROUDE, _PER_DECADE = (0.2, 1.1), 0.345
_DRY_FROUDE = 0.5
# Waves that no constant corrects are less sure, as a share of them: of a SWATH, and of a hull in plain theory.
_SWATH_WAVES, _PLAIN_WAVES = 0.4, 0.6
# Judgements. Of the viscous drag that a bottom and walls add, this share and (draft / depth)² more are in doubt.
# At the critical speed, so are all the waves and this share of the total.
_SHOALING, _CRITICAL = 0.3, 0.5
_WIDE = 0.2


class Shoaling(NamedTuple):
    """What the band needs to know of a bottom and walls.

    Attributes
    ----------
    added
        To the viscous drag, N.
    draft_ratio
        Draft over depth.
    nearness
        To the critical speed: 1 there, a half at either end of the range in which the theory fails, and 0 far away.
    shallowness
        From 0 in water that is deep beside the vessel's length, to 1.
    """

    added: PerSpeed
    draft_ratio: float
    nearness: PerSpeed
    shallowness: float


class Doubts(NamedTuple):
    """What a vessel's band needs that does not depend on speed or water.

    `outside` is 0 within the tested range, and `swath` the share of the wetted area that is not of hulls.
    """

    outside: float
    swath: float
    findings: tuple[str, ...]

    @classmethod
    def of(cls, hulls: tuple[Hull, ...], wetted_areas: tuple[float, ...]) -> "Doubts":
        """Each body counts by its wetted area."""
        whole, outside, swath = sum(wetted_areas), 0.0, 0.0
        for index, hull in enumerate(hulls):
            share = wetted_areas[index] / whole
            outside, swath = outside + share * _outside(hull), swath + share * (hull.kind != "hull")
        return cls(outside, swath, _wide_findings(outside) if outside else ())


def _wide_findings(outside: float) -> tuple[str, ...]:
    """Point to the panel method where the shape alone makes thin-ship theory's band wide."""
    band = BANDS["thin-ship"]
    if (share := math.hypot(band.total, band.beyond * outside / (1 + outside))) < _WIDE:
        return ()
    return (
        f"This shape is outside those that thin-ship theory was tested on, so the total is uncertain by {share:.0%} "
        'or more. For a surer one, use method="panel", or --method panel.',
    )


def uncertainty(
    forces: tuple[PerSpeed, ...],
    waves: WaveResistance,
    shoaling: Shoaling | None,
    doubts: Doubts,
    method: str,
    real_fluid: bool,
) -> PerSpeed:
    """Return the band's half-width in N, for the total, the waves, the transom and the friction of hulls abreast."""
    (total, wave, transom, crowded), froude = forces, waves.froude
    band, (slowest, fastest) = BANDS[method], _TESTED_FROUDE
    past = at_least(at_least(slowest / (froude + 1e-9), froude / fastest), 1.0)
    outside = doubts.outside + _PER_DECADE * log10(past)
    of_total = band.total**2 + (band.beyond * outside / (1 + outside)) ** 2
    of_wave = band.wave**2 + (_SWATH_WAVES * doubts.swath) ** 2
    if not real_fluid and method == "thin-ship":
        of_wave += (_PLAIN_WAVES * (1 - doubts.swath)) ** 2
    of_transom = (band.transom / (1 + (froude / _DRY_FROUDE) ** 4)) ** 2
    square = of_total * total**2 + of_wave * wave**2 + of_transom * transom**2 + (band.crowding * crowded) ** 2
    if shoaling:
        square = square + ((_SHOALING + shoaling.draft_ratio**2) * shoaling.added) ** 2
        square = square + shoaling.nearness * (wave**2 + (_CRITICAL * shoaling.shallowness * total) ** 2)
    return square**0.5


def _outside(hull: Hull) -> float:
    """Return the weighted logarithms of the ratios by which a body passes the tested range."""
    body = wet_part(hull)
    slenderness, least = body.run / body.beam, TESTED["length over beam"][0]
    if hull.kind != "hull":
        return max(math.log(least / slenderness), 0.0)
    measures = slenderness, body.beam / body.draft, body.volume / (body.run * body.beam * body.draft)
    outside = 0.0
    for value, (low, high, below, above) in zip(measures, TESTED.values(), strict=True):
        if not low <= value <= high:
            outside += below * math.log(low / value) if value < low else above * math.log(value / high)
    return outside
