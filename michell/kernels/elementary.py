"""Elementary functions of lanes, good to a few units in the last place, or to 1e-13 where they say so.

The C library's versions take one number at a time, which is ten times slower.
"""

import math

from michell.kernels.compiler import inline
from michell.kernels.lanes import Lanes, binary_exponent, broadcast, if_below, nearest_integer, power_of_two

# Taylor coefficients, highest power first.
_EXP = tuple(1 / math.factorial(n) for n in reversed(range(13)))
_SIN = tuple((-1) ** n / math.factorial(2 * n + 1) for n in reversed(range(11)))
_COS = tuple((-1) ** n / math.factorial(2 * n) for n in reversed(range(11)))
_TANH = (-1382 / 155925, 62 / 2835, -17 / 315, 2 / 15, -1 / 3, 1.0)
_ATANH = tuple(1 / (2 * n + 1) for n in reversed(range(8)))

NEGLIGIBLE = 1e-60
"""Factors below this become zero, so that no product of them is subnormal, which is very slow."""
_NEGLIGIBLE_EXPONENT = -math.log(NEGLIGIBLE)
_LOG_2 = math.log(2)


@inline
def polynomial(x: Lanes, coefficients: tuple[float, ...]) -> Lanes:
    """Evaluate a polynomial, highest power first, by Horner's rule."""
    value = broadcast(coefficients[0])
    for index in range(1, len(coefficients)):
        value = value * x + coefficients[index]
    return value


@inline
def decay(x: Lanes) -> Lanes:
    """Return exp(-x) for x > -700."""
    halvings = nearest_integer(x * (1 / _LOG_2))
    value = polynomial(halvings * _LOG_2 - x, _EXP) * power_of_two(-halvings)
    return if_below(x, _NEGLIGIBLE_EXPONENT, value, 0.0)


@inline
def log(x: Lanes) -> Lanes:
    """Return ln x for x > 0, to 1e-13."""
    doublings = binary_exponent(x * math.sqrt(2.0))
    near_one = x * power_of_two(-doublings)
    ratio = (near_one - 1.0) / (near_one + 1.0)
    return doublings * _LOG_2 + 2.0 * ratio * polynomial(ratio * ratio, _ATANH)


@inline
def argument(real: Lanes, imaginary: Lanes) -> Lanes:
    """Return the angle of a complex number, from -π to π, to 1e-13."""
    across, up = if_below(real, 0.0, -real, real), if_below(imaginary, 0.0, -imaginary, imaginary)
    small, large = if_below(up, across, up, across), if_below(up, across, across, up) + 1e-300
    # Within an octant, turn back by π/16 or 3π/16, which leaves a short series.
    turn = if_below(small, math.tan(math.pi / 8) * large, math.pi / 16, 3 * math.pi / 16)
    tangent = if_below(turn, math.pi / 8, math.tan(math.pi / 16), math.tan(3 * math.pi / 16))
    ratio = (small - tangent * large) / (large + tangent * small)
    angle = turn + ratio * polynomial(-ratio * ratio, _ATANH)
    angle = if_below(up, across, angle, 0.5 * math.pi - angle)
    angle = if_below(real, 0.0, math.pi - angle, angle)
    return if_below(imaginary, 0.0, -angle, angle)


@inline
def tanh(x: Lanes) -> Lanes:
    """Return tanh x for x >= 0."""
    fall = decay(2.0 * x)
    return if_below(x, 0.06, x * polynomial(x * x, _TANH), (1.0 - fall) / (1.0 + fall))


@inline
def cos_sin(angle: Lanes) -> tuple[Lanes, Lanes]:
    """Return the cosine and sine of any finite angle, from those of half its remainder."""
    turns = angle * (0.5 / math.pi)
    half = (turns - nearest_integer(turns)) * math.pi
    square = half * half
    cos, sin = polynomial(square, _COS), half * polynomial(square, _SIN)
    return 1.0 - 2.0 * sin * sin, 2.0 * sin * cos


@inline
def rotate(real: Lanes, imaginary: Lanes, cos: Lanes, sin: Lanes) -> tuple[Lanes, Lanes]:
    """Multiply a complex number by cos + i sin."""
    return real * cos - imaginary * sin, real * sin + imaginary * cos
