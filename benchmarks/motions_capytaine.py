"""Motions at rest, against Capytaine's solution in three dimensions. It needs the `benchmark` extra.

Capytaine gets its own mesh, mass and hydrostatics, so only the hull's shape and the loading are shared. Neither code
has any viscous damping here. Translations are over the wave's amplitude, and rotations over its slope.
"""

import argparse
import csv
import math
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

import michell
import seakeeping
from michell.base import unwarned

MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
WATER = michell.Water(density=1025, gravity=9.81)
LENGTH = 40.0
HEADINGS_DEG = np.array([180.0, 135.0, 90.0])
RATIOS = np.array([1.0, 1.25, 1.5, 2.0, 2.5, 3.0])
DRIFT_HEADINGS_DEG, DRIFT_RATIOS = np.array([180.0, 150.0, 120.0, 45.0]), np.array([0.35, 0.5, 0.75, 1.0, 1.5])
_DRIFT_UNIT = WATER.density * WATER.gravity * LENGTH / 100
TABLE = Path(__file__).parents[1] / "tests" / "seakeeping" / "motions" / "capytaine.csv"


class Case(NamedTuple):
    """A vessel and its loading. `side(fineness)` gives the nodes on the port side of one hull, (stations, girth, 3)."""

    vessel: michell.Hull | michell.Vessel
    side: Callable[[float], np.ndarray]
    spacing: float
    centre_of_mass_z: float
    gyradii: tuple[float, float, float]

    @property
    def centre_of_mass(self):
        return self.vessel.hydrostatics.centre_of_buoyancy[0], 0.0, self.centre_of_mass_z


def _slender(beam, draft, spacing, centre_of_mass_z, gyradii):
    """Return Wigley hulls that are fuller aft, so that heave is coupled with pitch, and sway with yaw."""

    def half_breadths(u, v):
        return beam / 2 * (1 - u**2) * (1 - 0.3 * u) * (1 - v**2)

    def side(fineness):
        u, v = np.linspace(-1, 1, round(32 * fineness) + 1)[:, None], np.linspace(-1, 0, round(8 * fineness) + 1)
        return np.stack(np.broadcast_arrays(u * LENGTH / 2, half_breadths(u, v), v * draft), axis=-1)

    u, v = np.linspace(-1, 1, 81), np.linspace(-1, 0, 21)
    hull = michell.Hull(u * LENGTH / 2, v * draft, half_breadths(u[:, None], v))
    return Case(michell.Vessel.catamaran(hull, spacing) if spacing else hull, side, spacing, centre_of_mass_z, gyradii)


def _swath():
    radius, depth, spacing, strut_length, strut_beam = 1.6, 3.4, 16.0, 30.0, 1.4
    vessel = michell.shapes.swath(
        length=LENGTH,
        diameter=2 * radius,
        draft=depth + radius,
        spacing=spacing,
        strut_length=strut_length,
        strut_beam=strut_beam,
    )
    pontoon = vessel.hulls[0]

    def side(fineness):
        ends = strut_length / 2 + (LENGTH - strut_length) / 2 * np.sin(
            np.linspace(0, np.pi / 2, round(5 * fineness) + 1)
        )
        x = np.concatenate([-ends[:0:-1], np.linspace(-ends[0], ends[0], round(20 * fineness) + 1), ends[1:]])[:, None]
        radii = np.interp(x, pontoon.stations, pontoon.half_breadths.max(axis=1))
        strut = strut_beam / 2 * np.maximum(1 - (2 * x / strut_length) ** 2, 0)
        arcs = round(9 * fineness)
        angles = (np.pi - np.arcsin(strut / np.maximum(radii, 1e-9))) * np.linspace(0, 1, arcs + 1)
        radii = radii * np.sqrt(np.pi / arcs / np.sin(np.pi / arcs))  # The polygon then has the circle's area.
        y, z = radii * np.sin(angles), -depth - radii * np.cos(angles)
        rise = np.linspace(1, 0, round(3 * fineness) + 1)[1:]
        y, z = np.hstack([y, strut + 0 * rise]), np.hstack([z, z[:, -1:] * rise])
        return np.stack(np.broadcast_arrays(x, y, z), axis=-1)

    return Case(vessel, side, spacing, -1.0, (8.0, 10.0, 12.5))


def catamaran():
    """Return a catamaran whose hulls are 0.4 L apart."""
    return _slender(3.0, 1.6, 16.0, 1.0, (8.0, 10.0, 12.5))


def cases():
    """Return a monohull ten beams long, the catamaran and a SWATH."""
    return {
        "monohull": _slender(4.0, 1.6, 0.0, -0.4, (1.4, 10.0, 10.0)),
        "catamaran": catamaran(),
        "swath": _swath(),
    }


def _scaled(motions, ratios):
    """Divide the rotations of some (headings, wavelengths, 6) motions by the wave number."""
    return motions * np.where(np.arange(6) < 3, 1.0, ratios[:, None] * LENGTH / math.tau)


def _response(case, ratios, headings_deg):
    return unwarned(seakeeping.wave_response)(
        case.vessel,
        0.0,
        ratios * LENGTH,
        WATER,
        heading_deg=headings_deg,
        centre_of_mass=(None, case.centre_of_mass_z),
        gyradii=case.gyradii,
        wave_amplitude=0,
        roll_damping=0,
    )


def by_strips(case, ratios=RATIOS, headings_deg=HEADINGS_DEG):
    """Return our motions, as (headings, wavelengths, 6)."""
    response = _response(case, ratios, headings_deg)
    return _scaled(np.stack([getattr(response, mode) for mode in MODES], axis=-1), ratios)


def floating_body(case, fineness=1.0):
    """Return Capytaine's body, with the centre of mass over x = 0 so that its phases are those of a wave there."""
    import capytaine

    capytaine.set_logging("ERROR")  # It warns of each panel that is slightly warped.
    nodes = case.side(fineness) - [case.centre_of_mass[0], 0, 0]
    quads = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2).reshape(-1, 4, 3)
    quads = quads[quads[..., 1].max(axis=1) > 1e-9]  # Beyond a strut's ends there is no hull.
    if case.spacing:
        quads = np.concatenate([quads, quads[:, ::-1] * [1, -1, 1]]) + np.array([0, case.spacing / 2, 0])
    half = capytaine.Mesh(quads.reshape(-1, 3), np.arange(4 * len(quads)).reshape(-1, 4).tolist())
    centre = (0.0, 0.0, case.centre_of_mass_z)
    mesh = capytaine.ReflectionSymmetricMesh(half, plane="xOz")
    return capytaine.FloatingBody(mesh, capytaine.rigid_body_dofs(rotation_center=centre), center_of_mass=centre)


def _solved(case, ratios, headings_deg, fineness, method, **more):
    import capytaine
    import xarray

    body, names = floating_body(case, fineness), [mode.title() for mode in MODES]
    problems = {"wavelength": ratios * LENGTH, "wave_direction": np.radians(headings_deg), "radiating_dof": names}
    matrix = xarray.Dataset(coords=problems | more | {"rho": WATER.density, "g": WATER.gravity})
    solved = capytaine.BEMSolver(method=method).fill_dataset(matrix, body, progress_bar=False, hydrostatics=False)
    solved["hydrostatic_stiffness"] = body.compute_hydrostatic_stiffness(rho=WATER.density, g=WATER.gravity)
    inertia = WATER.density * body.volume * np.diag([1, 1, 1, *np.square(case.gyradii)])
    solved["inertia_matrix"] = body.add_dofs_labels_to_matrix(inertia)
    return solved, capytaine.post_pro.rao(solved), problems


def by_capytaine(case, ratios=RATIOS, headings_deg=HEADINGS_DEG, fineness=1.0):
    """Return Capytaine's motions in our conventions, as (headings, wavelengths, 6)."""
    _, motions, problems = _solved(case, ratios, headings_deg, fineness, "direct")
    motions = motions.sel(problems).transpose("wave_direction", "wavelength", "radiating_dof")
    # Its time goes as exp(-iωt), and its pitch is bow down.
    return _scaled(motions.values.conj() * [1, 1, 1, 1, -1, 1], ratios)


def drift_by_strips(case):
    """Return our added resistance over ρga²L/100, as (headings, wavelengths)."""
    return _response(case, DRIFT_RATIOS, DRIFT_HEADINGS_DEG).added_resistance / _DRIFT_UNIT


def drift_by_capytaine(case, fineness=1.0):
    """Return Capytaine's mean force astern, from its far field, in the same form."""
    from capytaine.post_pro import far_field_mean_drift_force

    angles = np.linspace(-0.1, math.tau + 0.1, 260)
    solved, motions, problems = _solved(case, DRIFT_RATIOS, DRIFT_HEADINGS_DEG, fineness, "indirect", theta=angles)
    ahead = far_field_mean_drift_force(motions, solved)["drift_force_surge"].sel(wavelength=problems["wavelength"])
    rows = [ahead.sel(wave_direction_k=angle, wave_direction_l=angle) for angle in problems["wave_direction"]]
    return -np.real(rows) / _DRIFT_UNIT


def stored():
    """Return the values that the tests hold, as (headings, wavelengths, 6) for each vessel."""
    with TABLE.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    values = {row["vessel"]: [] for row in rows}
    for row in rows:
        values[row["vessel"]].append([complex(row[mode]) for mode in MODES])
    return {name: np.reshape(each, (len(HEADINGS_DEG), len(RATIOS), 6)) for name, each in values.items()}


def _write(values):
    lines = ["# Capytaine's motions at rest. benchmarks/motions_capytaine.py --write makes this table."]
    lines.append(",".join(["vessel", "heading_deg", "wavelength_over_length", *MODES]))
    for name, motions in values.items():
        for (heading, ratio), row in zip(np.ndindex(motions.shape[:2]), motions.reshape(-1, 6), strict=True):
            cells = (f"{value:.3f}" for value in row.round(3) + 0.0)
            lines.append(",".join([name, f"{HEADINGS_DEG[heading]:g}", f"{RATIOS[ratio]:g}", *cells]))
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fineness", type=float, default=1.0, help="twice this halves the size of Capytaine's panels")
    parser.add_argument("--write", action="store_true", help="rewrite the table of values that the tests hold")
    options = parser.parse_args(arguments)
    values = {name: by_capytaine(case, fineness=options.fineness) for name, case in cases().items()}
    print(f"The size of the complex difference, in waves of {', '.join(map(str, RATIOS))} lengths")
    for name, case in cases().items():
        for heading, errors in zip(HEADINGS_DEG, np.abs(by_strips(case) - values[name]), strict=True):
            for mode, row in zip(MODES, errors.T, strict=True):
                print(f"{name:10}{heading:4g} {mode:6}", *(f"{error:.2f}" for error in row))
    monohull = cases()["monohull"]
    print(f"The monohull's mean resistance at headings of {DRIFT_HEADINGS_DEG}, in waves of {DRIFT_RATIOS} lengths")
    print("Capytaine", drift_by_capytaine(monohull, options.fineness).round(2), sep="\n")
    print("Strips", drift_by_strips(monohull).round(2), sep="\n")
    if options.write:
        _write(values)


if __name__ == "__main__":
    main()
