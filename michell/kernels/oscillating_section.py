"""The potential on a ship's section that heaves, sways or rolls under a free surface, at sixteen frequencies at once.

Each lane holds one wave number K = ω²/g. With r and r′ the distances from a source and from its image above the
surface, and Z = K (z + ζ + i |y - η|), the pulsating source in deep water is (Wehausen & Laitone 1960)

    G = ln r + ln r′ - 2 Re[e^Z (E₁(Z) + iπ) + ln (Z/K)] + 2πi Re e^Z.

The potential φ is constant on each straight segment of half the section. Green's theorem at their middles,

    πφ + ∫ φ ∂G/∂n ds = ∫ G ∂φ/∂n ds,

gives an equation for each. A few more, without the first term, at points on the waterline inside the section, remove
the irregular frequencies. All are solved together by least squares.

The lanes' wave numbers rise by a fixed ratio, and the table of the wave terms steps by the same ratio in |Z|. So one
load from the table serves all sixteen, with one set of interpolation weights.
"""

import math

import numpy as np

from michell.base.checks import Floats
from michell.kernels.compiler import inline, kernel
from michell.kernels.lanes import WIDTH, Lanes, align_stack, broadcast, empty_rows, load, store

RATIO = 1.6
"""Of one lane's wave number to the last one's."""

# The table is (angles, phases, 4, steps). Z has an angle from π/2 to π, and a modulus of RATIO^(step + phase / PHASES)
# times LEAST_MODULUS. The four terms are Re[e^Z (E₁ + iπ) + ln Z], Im[e^Z (E₁ + iπ)], Re e^Z and Im e^Z.
ANGLES, PHASES, STEPS, LEAST_MODULUS = 64, 16, 34, 1e-5

SWAY, HEAVE, ROLL = range(3)

# Where the further equations are met, as shares of the waterline's half-breadth.
_INSIDE = (0.3, 0.75)
_GAUSS = 0.5 / math.sqrt(3)

ComplexLanes = tuple[Lanes, Lanes]


@inline
def _get(rows: Floats, index: int) -> ComplexLanes:
    return load(rows, 2 * index), load(rows, 2 * index + 1)


@inline
def _put(rows: Floats, index: int, real: Lanes, imaginary: Lanes) -> None:
    store(rows, 2 * index, real)
    store(rows, 2 * index + 1, imaginary)


@inline
def _length(start: Floats, end: Floats) -> float:
    return math.sqrt((end[0] - start[0]) ** 2 + (end[1] - start[1]) ** 2)  # `hypot` takes ten times as long.


@inline
def _logarithm(y: float, z: float, start: Floats, end: Floats) -> tuple[float, float]:
    """Return the integrals of ln r, and of its normal derivative at the source, over a segment, seen from (y, z)."""
    length = _length(start, end)
    along_y, along_z = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    first = (start[0] - y) * along_y + (start[1] - z) * along_z
    last, beside = first + length, (start[0] - y) * along_z - (start[1] - z) * along_y
    # On the segment itself the principal value is zero.
    angle = math.atan2(beside * length, first * last + beside * beside) if abs(beside) > 1e-9 * length else 0.0
    logarithms = last * math.log(last * last + beside * beside) - first * math.log(first * first + beside * beside)
    return 0.5 * logarithms - length + beside * angle, angle


@inline
def _wave_terms(table: Floats, log_modulus: float, across: float, depth: float) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Interpolate the table's four terms at Z = K (-depth + i across). `log_modulus` is the first lane's ln |Z|."""
    angle = math.atan2(depth, across) * (2 * ANGLES / math.pi)
    modulus = (log_modulus - math.log(LEAST_MODULUS)) / math.log(RATIO)
    modulus = min(max(modulus, 0.0), STEPS - WIDTH) * PHASES
    row, (step, phase) = min(int(angle), ANGLES - 1), divmod(int(modulus), PHASES)
    up, out = angle - row, modulus - int(modulus)
    first, second, third, fourth = broadcast(0.0), broadcast(0.0), broadcast(0.0), broadcast(0.0)
    for corner in range(4):
        weight = (up if corner // 2 else 1.0 - up) * (out if corner % 2 else 1.0 - out)
        start = ((row + corner // 2) * (PHASES + 1) + phase + corner % 2) * 4 * STEPS + step
        first += weight * load(table[start:], 0)
        second += weight * load(table[start + STEPS :], 0)
        third += weight * load(table[start + 2 * STEPS :], 0)
        fourth += weight * load(table[start + 3 * STEPS :], 0)
    return first, second, third, fourth


@inline
def _green(
    table: Floats, numbers: Floats, y: float, z: float, start: Floats, end: Floats
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Return the integrals of G and of ∂G/∂n over a segment, seen from (y, z), each as its real and imaginary part."""
    value, flux = _logarithm(y, z, start, end)
    image_value, image_flux = _logarithm(y, -z, start, end)
    # The normal times the length. It points out of the section.
    normal_y, normal_z = end[1] - start[1], start[0] - end[0]
    length, wave_number = _length(start, end), load(numbers, 0)
    real, imaginary = value + image_value + 2.0 * length * load(numbers, 1), broadcast(0.0)
    real_flux, imaginary_flux = broadcast(0.0), broadcast(0.0)
    for share in (0.5 - _GAUSS, 0.5 + _GAUSS):
        across, depth = y - start[0] - share * (end[0] - start[0]), -z - start[1] - share * (end[1] - start[1])
        log_distance = 0.5 * math.log(across * across + depth * depth)
        smooth, turning, wave, wave_turning = _wave_terms(table, numbers[1, 0] + log_distance, abs(across), depth)
        principal = smooth - (load(numbers, 1) + log_distance)
        sideways = math.copysign(1.0, across) * normal_y
        real, imaginary = real - length * smooth, imaginary + math.pi * length * wave
        real_flux -= normal_z * principal + sideways * turning
        imaginary_flux += normal_z * wave + sideways * wave_turning
    return real, imaginary, flux + image_flux + wave_number * real_flux, math.pi * wave_number * imaginary_flux


@inline
def _fill(table: Floats, numbers: Floats, nodes: Floats, even: Floats, odd: Floats) -> None:
    """Write the equations of the even flow, heave, and of the odd ones. Each row ends in two right-hand sides."""
    size, zero = len(nodes) - 1, broadcast(0.0)
    breadth = nodes[size, 0] if nodes[size, 1] == 0 else 0.0
    # A narrow section has no irregular frequency in reach, and its inner points would lie too near its sides.
    squared = load(numbers, 0) * load(numbers, 0) * breadth * breadth
    for point in range(size + len(_INSIDE)):
        row = point * (size + 2)
        if point < size:
            y, z = 0.5 * (nodes[point, 0] + nodes[point + 1, 0]), 0.5 * (nodes[point, 1] + nodes[point + 1, 1])
            weight = broadcast(1.0)
        else:
            y, z, weight = _INSIDE[point - size] * breadth, 0.0, squared / (1.0 + squared)
        heave_real = heave_imaginary = sway_real = sway_imaginary = roll_real = roll_imaginary = zero
        for segment in range(size):
            start, end = nodes[segment], nodes[segment + 1]
            own, image = _green(table, numbers, y, z, start, end), _green(table, numbers, -y, z, start, end)
            free = math.pi if segment == point else 0.0
            _put(even, row + segment, weight * (own[2] + image[2] + free), weight * (own[3] + image[3]))
            _put(odd, row + segment, weight * (own[2] - image[2] + free), weight * (own[3] - image[3]))
            length = _length(start, end)
            sway, heave = (end[1] - start[1]) / length, (start[0] - end[0]) / length
            roll = 0.5 * ((start[0] + end[0]) * heave - (start[1] + end[1]) * sway)
            heave_real += heave * (own[0] + image[0])
            heave_imaginary += heave * (own[1] + image[1])
            real, imaginary = own[0] - image[0], own[1] - image[1]
            sway_real, sway_imaginary = sway_real + sway * real, sway_imaginary + sway * imaginary
            roll_real, roll_imaginary = roll_real + roll * real, roll_imaginary + roll * imaginary
        _put(even, row + size, weight * heave_real, weight * heave_imaginary)
        _put(even, row + size + 1, zero, zero)
        _put(odd, row + size, weight * sway_real, weight * sway_imaginary)
        _put(odd, row + size + 1, weight * roll_real, weight * roll_imaginary)


@inline
def _least_squares(equations: Floats, size: int, normal: Floats) -> None:
    """Solve the normal equations, which need no pivoting. The solutions are left in their last two columns."""
    columns = size + 2
    for row in range(size):
        for column in range(row, columns):
            real = imaginary = broadcast(0.0)
            for equation in range(size + len(_INSIDE)):
                (a, b), (c, d) = _get(equations, equation * columns + row), _get(equations, equation * columns + column)
                real, imaginary = real + a * c + b * d, imaginary + a * d - b * c
            _put(normal, row * columns + column, real, imaginary)
    for pivot in range(size):
        scale = 1.0 / load(normal, 2 * (pivot * columns + pivot))
        for row in range(pivot + 1, size):
            a, b = _get(normal, pivot * columns + row)
            a, b = a * scale, b * scale
            for column in range(row, columns):
                (c, d), (real, imaginary) = _get(normal, pivot * columns + column), _get(normal, row * columns + column)
                _put(normal, row * columns + column, real - a * c - b * d, imaginary - a * d + b * c)
    for row in range(size - 1, -1, -1):
        scale = 1.0 / load(normal, 2 * (row * columns + row))
        for side in range(size, columns):
            real, imaginary = _get(normal, row * columns + side)
            for column in range(row + 1, size):
                (a, b), (c, d) = _get(normal, row * columns + column), _get(normal, column * columns + side)
                real, imaginary = real - a * c + b * d, imaginary - a * d - b * c
            _put(normal, row * columns + side, real * scale, imaginary * scale)


@kernel
def section_potentials(table: Floats, numbers: Floats, sections: Floats) -> Floats:
    """Return the potentials of unit velocities, as (sections, modes, segments, real and imaginary, wave numbers).

    `table` is flat. `numbers` has a row of the sixteen K, and a row of their logarithms. `sections` is
    (sections, nodes, 2): the y and z of the port side, from the keel up. Roll is about y = z = 0, port side up.
    """
    align_stack()
    size = sections.shape[1] - 1
    rows = 2 * (size + len(_INSIDE)) * (size + 2)
    even, odd, normal = empty_rows(rows), empty_rows(rows), empty_rows(rows)
    potentials = np.empty((len(sections), 3, size, 2, WIDTH))
    for section in range(len(sections)):
        _fill(table, numbers, sections[section], even, odd)
        for parity in range(2):
            _least_squares(odd if parity else even, size, normal)
            for side in range(1 + parity):
                first = (3 * section + ((ROLL if side else SWAY) if parity else HEAVE)) * size
                for segment in range(size):
                    real, imaginary = _get(normal, segment * (size + 2) + size + side)
                    _put(potentials, first + segment, real, imaginary)
    return potentials
