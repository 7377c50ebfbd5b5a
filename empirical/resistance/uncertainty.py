"""The band that holds most towing tests, and the least difference that tells two results apart.

``benchmarks/validation.py`` fits the band to each family left out.

Its terms are independent, so their squares add. They follow the parts of the resistance, and through those the speed
and the kind of hull.
"""

import math
from typing import NamedTuple

import numpy as np

from empirical.methods import CHECKING_METHOD, FlowMethod
from empirical.methods.protocol import Band
from empirical.resistance.bodies import Bodies, Body
from empirical.resistance.components import Terms
from michell import Finding
from michell.base import Floats, PerSpeed, at_least, cached_on_argument, log10

# What the core families span, and how much it counts to lie below and above that. Only the weights of the fuller
# sides rest on tests, which are those of the yachts and the full Series 60. The others are judgements.
TESTED = {
    "length over beam": (6.0, 15.2, 1.0, 0.15),
    "beam over draft": (1.2, 6.5, 0.15, 0.15),
    "block coefficient": (0.39, 0.65, 0.15, 3.5),
}
_TESTED_FROUDE, _PER_DECADE = (0.2, 1.1), 0.345
_DRY_FROUDE = 0.5
# A typical source's blur over the length, and the most of its waves that go for each that stays.
_TYPICAL_BLUR, _MOST_REMOVED = 0.07, 3.0
# No constant corrects the waves of struts and pontoons, so this share of them is uncertain too.
_SWATH_WAVES = 0.4
# Judgements. Of the viscous drag that a bottom and walls add, this share and (draft / depth)² more are uncertain.
# At the critical speed, so are all the waves and this share of the total.
_SHOALING, _CRITICAL = 0.3, 0.5
_WIDE = 0.2


class _Novelty(NamedTuple):
    """How unlike the tested models a vessel is, with each body counted by its wetted area.

    `outside` is 0 within the tested range, and `swath` is the share of the wetted area on struts and pontoons.
    """

    outside: float
    swath: float


def uncertainty(terms: Terms, froude: PerSpeed, total: PerSpeed, wave: PerSpeed, transom: PerSpeed) -> PerSpeed:
    """Return the band's half-width, N, from the total resistance and two of its components."""
    bodies, conditions = terms.bodies, terms.conditions
    band, (outside, swath), (slowest, fastest) = conditions.options.method.band, _novelty(bodies), _TESTED_FROUDE
    past = at_least(at_least(slowest / (froude + 1e-9), froude / fastest), 1.0)
    outside = outside + _PER_DECADE * log10(past)
    of_total = band.total**2 + (band.beyond * outside / (1 + outside)) ** 2
    of_wave = band.wave**2 + (_SWATH_WAVES * swath) ** 2
    if conditions.options.flow.real_fluid:
        of_wave += (band.removed_wave * (1 - swath) * _removed_over_left(froude)) ** 2
    else:
        of_wave += (band.uncorrected_wave * (1 - swath)) ** 2
    of_transom = (band.transom / (1 + (froude / _DRY_FROUDE) ** 4)) ** 2
    square = of_total * total**2 + of_wave * wave**2 + of_transom * transom**2
    if bodies.neighbours:
        square = square + (band.viscous_interference * terms.weighted_friction(bodies.abreast)) ** 2
    if correction := conditions.options.correction:  # No test narrows what follows, which belongs to the water.
        square = correction.narrowed(square, conditions.speed, conditions.water.gravity, total, wave + transom)
    if conditions.confinement:
        draft_ratio, nearness, shallowness = conditions.confinement.shoaling(conditions.speed)
        square = square + ((_SHOALING + draft_ratio**2) * terms.added_by_confinement()) ** 2
        square = square + nearness * (wave**2 + (_CRITICAL * shallowness * total) ** 2)
    return square**0.5


def _removed_over_left(froude: PerSpeed) -> PerSpeed:
    """Estimate the wave resistance that the real-fluid correction takes away, over what it leaves.

    That is (k₀σ)², with k₀L = 1/Fn², levelling off. The true ratio would cost a second integral.
    """
    return _TYPICAL_BLUR**2 / (froude**4 + _TYPICAL_BLUR**2 / _MOST_REMOVED)


def wide_band_findings(bodies: Bodies, method: FlowMethod) -> tuple[Finding, ...]:
    """Point to the surer method where the shape alone makes the band wide."""
    outside = _novelty(bodies).outside
    if not outside or method is CHECKING_METHOD or method.planes:
        return ()
    if (share := math.hypot(method.band.total, method.band.beyond * outside / (1 + outside))) < _WIDE:
        return ()
    finding = Finding(
        "untested-shape",
        "This shape is outside those that {title} was tested on, so the total is uncertain by {share:.0%} or more. "
        "For a surer one, use `method={method}`.",
        title=method.title,
        share=share,
        method=CHECKING_METHOD.name,
    )
    return (finding,)


@cached_on_argument
def _novelty(bodies: Bodies) -> _Novelty:
    outside = swath = 0.0
    for body in bodies.each:
        share = body.wetted_area / bodies.wetted_area
        outside, swath = outside + share * _outside(body), swath + share * (body.kind != "hull")
    return _Novelty(outside, swath)


def _outside(body: Body) -> float:
    """Return the weighted logarithms of the ratios by which a body passes the tested range."""
    slenderness, least = body.length / body.beam, TESTED["length over beam"][0]
    if body.kind != "hull":
        return max(math.log(least / slenderness), 0.0)
    measures = slenderness, body.beam / body.draft, body.volume / (body.length * body.beam * body.draft)
    outside = 0.0
    for value, (low, high, below, above) in zip(measures, TESTED.values(), strict=True):
        if not low <= value <= high:
            outside += below * math.log(low / value) if value < low else above * math.log(value / high)
    return outside


TANK_ERROR = 0.03
"""The least relative difference that tells two towing tests apart."""


def comparison_margin(first: Floats, second: Floats, shared: Band | None) -> Floats:
    """Return the least relative difference that tells two predictions apart, given their bands u₁ and u₂.

    Independent errors add up to √(u₁² + u₂²). Two like vessels that are computed in the same way share most of their
    error, and `shared` is then the method's figures. The margin is e · max((u₁ + u₂) / 2ū, 1), where e is the RMS
    error in the ratio of two tested models' totals, and ū the mean band of those models.
    """
    if shared is None:
        return np.hypot(first, second)
    return np.asarray(shared.pair_error * np.maximum((first + second) / 2 / shared.mean, 1))
