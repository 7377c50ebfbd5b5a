"""What a gauge records as a vessel passes: the free waves and the local flow together, ahead, abeam and astern.

    ζ = (1/π) Re ∫ Z exp(-i kx x) dkx,   0 < kx < ∞,

with the Z of `modes`. The path runs a distance ε below the real axis. That leaves the water ahead at rest, and keeps
clear of the longest free wave and of a canal's resonances. A smooth step parts the integrand in two: Gauss's rule takes
the path's bend at the origin, and an FFT takes the straight rest.
"""

import math
from collections.abc import Iterator

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.kernels.band import NODES, WEIGHTS
from michell.pattern.modes import Modes
from michell.pattern.wake import Wake

# The FFT repeats after so many lengths of the cut, by which exp(εx) has damped the waves by so many e-foldings.
_PERIODS, _DAMPING = 3, 13.0
# In units of ε: where the path turns level, and the middle, the width and the end of the step.
_BEND, _MIDDLE, _WIDTH, _END = 3.0, 13.0, 2.0, 23.0
_GROWTH = 0.08  # of kx between the points at which the response is computed; they are also within 1/extent
_SHARPNESS = 24  # of the fade of short waves, which must be analytic


def gauge_records(wake: Wake, x: Floats, y: Floats) -> Iterator[Floats]:
    """Yield the elevation at each y, along an even, ascending x that runs past the whole vessel."""
    from scipy import fft
    from scipy.interpolate import make_interp_spline
    from scipy.special import erfc

    x = x - wake.origin
    step, count = (x[-1] - x[0]) / (len(x) - 1), fft.next_fast_len(_PERIODS * len(x))
    offset, spacing = _DAMPING / (count * step), math.tau / (count * step)
    modes = Modes(wake, y, x[-1] - x[0])
    # Half of a wave is left where the pattern's own filter leaves half.
    half = 5 / 6 * math.tau / wake.shortest_wave
    fade = math.sqrt(wake.k0 * half * math.tanh(half * (wake.water.depth or math.inf)))
    fade /= math.log(2) ** (1 / _SHARPNESS)
    last = max(1.15 * fade, 2 * _END * offset)

    bend, weights = _bend(offset)
    indices = np.arange(math.ceil(_BEND * offset / spacing), math.ceil(last / spacing))
    level = indices * spacing - 1j * offset
    kx = np.concatenate([bend, level])
    gains = np.concatenate([weights, spacing * np.exp(-1j * level.real * x[0])]) / math.pi
    gains *= np.exp(-((kx / fade) ** _SHARPNESS))
    parted = np.flatnonzero(kx.real < _END * offset)
    gains[parted] *= erfc(np.where(parted < len(bend), 1, -1) * (kx[parted] / offset - _MIDDLE) / _WIDTH) / 2

    knots = _knots(level[0].real, last, 1 / wake.sources.extent)
    at_bend, at_knots = modes.response(bend), modes.response(knots - 1j * offset)
    real_mode = np.hstack([at_bend.real_mode, make_interp_spline(knots, at_knots.real_mode, 7, axis=1)(level.real)])
    decay, near = np.sqrt(kx * kx - modes.wavenumber(kx) ** 2), np.count_nonzero(level.real < modes.fastest)
    segment = math.isqrt(len(x))
    starts, within = np.exp(-1j * np.outer(x[::segment], bend)), np.exp(-1j * np.outer(bend, step * np.arange(segment)))
    growth = np.exp(-offset * x)
    for row, side in enumerate(y):
        terms = modes.across(real_mode, decay, side)
        terms[: len(bend)] += at_bend.other_modes[row]
        terms[len(bend) :][:near] += make_interp_spline(knots, at_knots.other_modes[row], 7)(level[:near].real)
        terms *= gains
        spectrum = np.zeros(count * (indices[-1] // count + 1), complex)
        spectrum[indices] = terms[len(bend) :]
        short = fft.fft(spectrum.reshape(-1, count).sum(axis=0), overwrite_x=True)[: len(x)].real * growth
        yield short + ((starts * terms[: len(bend)]) @ within).real.ravel()[: len(x)]


def _bend(offset: float) -> tuple[Complexes, Complexes]:
    """Return nodes and weights from the origin to the end of the step."""
    corner = _BEND - 1j
    edges = offset * np.concatenate([[0], corner / 8.0 ** np.arange(3, 0, -1), np.linspace(corner, _END - 1j, 6)])
    halves = np.diff(edges)[:, None] / 2
    nodes, weights = (edges[:-1, None] + halves * (1 + NODES)).ravel(), (halves * WEIGHTS).ravel()
    # In a canal, an open transom's net source is a pole at the origin. The path goes round it from straight below.
    weights[0] += 1j * nodes[0] * (math.pi / 2 + np.angle(corner))
    return nodes, weights


def _knots(first: float, last: float, widest: float) -> Floats:
    """Return points whose steps grow in proportion, up to the widest."""
    turn = min(max(widest / _GROWTH, first), last)
    growing = np.geomspace(first, turn, math.ceil(math.log(turn / first) / _GROWTH), endpoint=False)
    return np.concatenate([growing, np.linspace(turn, last, math.ceil((last - turn) / widest) + 1)])
