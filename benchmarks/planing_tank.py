"""The planing method against towing tests of prisms: ``python benchmarks/planing_tank.py DATA``."""

import csv
import math
import sys
from pathlib import Path

import numpy as np

import michell
import seakeeping
from michell.base import unwarned

WATER = michell.Water.fresh(20)
FOOT, POUND = 0.3048, 4.448222
FRIDSMA_BEAM = 0.75 * FOOT


def prism(length, beam, deadrise_deg, volume, stations=61, waterlines=33):
    """Return a hull like Fridsma's, level, with its transom at x = 0. Its bow is one beam long, and elliptic."""
    x, z = np.linspace(0, length, stations)[:, None], np.linspace(0, 0.7 * beam, waterlines)
    ellipse = np.sqrt(1 - np.clip((x - length) / beam + 1, 0, 1) ** 2)
    above_keel = z - z[-1] * (1 - ellipse)
    bottom = above_keel / math.tan(math.radians(deadrise_deg)) if deadrise_deg else np.where(above_keel < 0, 0, beam)
    return michell.Hull(x[:, 0], z - z[-1], np.clip(bottom, 0, beam / 2 * ellipse)).refloated(volume=volume)


def towed(hull, speed, centre_x, above_keel, **keywords):
    """Return the running attitude of a smooth model that is towed level through its centre of mass."""
    centre = centre_x, hull.waterlines[0] + above_keel
    keywords = {"method": "planing", "correlation_allowance": 0} | keywords
    return unwarned(seakeeping.running_attitude)(hull, speed, WATER, centre_of_mass=centre, **keywords)


def _rows(data, name):
    with (Path(data) / "tank" / "planing" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def fridsma(data, stations=61, waterlines=33, **keywords):
    """Yield each test point's name, result, measured resistance and measured trim."""
    for row in _rows(data, "fridsma1969_calm.csv"):
        length = float(row["l_over_b"]) * FRIDSMA_BEAM
        volume = float(row["c_delta"]) * FRIDSMA_BEAM**3
        hull = prism(length, FRIDSMA_BEAM, float(row["deadrise_deg"]), volume, stations, waterlines)
        speed = float(row["v_over_sqrt_l_kn_ft"]) * michell.KNOT * math.sqrt(length / FOOT)
        centre = length * (1 - float(row["lcg_aft_of_stem_pct_l"]) / 100)
        result = towed(hull, speed, centre, 0.294 * FRIDSMA_BEAM, **keywords)
        weight = WATER.density * WATER.gravity * volume
        yield f"Fridsma {row['config']}", result, float(row["r_over_weight"]) * weight, float(row["trim_deg"])


def others(data, **keywords):
    """Yield the same for Begovic & Bertorello's model, Shoemaker's, and Fridsma's figure 11."""
    unit_weight = WATER.density * WATER.gravity
    for row in _rows(data, "begovic_mono_calm.csv"):
        hull = prism(1.9, 0.424, 16.7, 319.7 / unit_weight)
        yield "Begovic", towed(hull, float(row["speed_m_s"]), 0.697, 0.143, **keywords), None, float(row["trim_deg"])
    for row in _rows(data, "prismatic_extra_points.csv"):
        beam, deadrise, trim = float(row["beam_m"]), float(row["deadrise_deg"]), float(row["trim_deg"])
        if row["drag_lb"]:  # Neither this model's length nor the height of its tow point is known.
            hull = prism(5 * beam, beam, deadrise, float(row["weight_lb"]) * POUND / unit_weight)
            speed, centre = float(row["speed_kn"]) * michell.KNOT, float(row["lcg_from_transom_in"]) * FOOT / 12
            yield "Shoemaker", towed(hull, speed, centre, 0.294 * beam, **keywords), float(row["drag_lb"]) * POUND, trim
        else:
            hull = prism(5 * beam, beam, deadrise, float(row["c_delta"]) * beam**3)
            speed, aft = float(row["cv"]) * math.sqrt(WATER.gravity * beam), float(row["lcg_aft_of_stem_over_l"])
            yield f"Figure 11, {aft}", towed(hull, speed, 5 * beam * (1 - aft), 0.294 * beam, **keywords), None, trim


def report(points):
    """Print each point's errors, and their RMS."""
    errors = []
    for name, result, resistance, trim in points:
        if result.status != "ok":
            print(f"{name:18}Fn {result.froude:.2f}  {result.reason}")
            continue
        errors.append((result.resistance / resistance - 1 if resistance else math.nan, result.trim_deg - trim))
        band = result.uncertainty / result.resistance
        print(f"{name:18}Fn {result.froude:.2f}  {errors[-1][0]:+6.1%} (band {band:.0%})  {errors[-1][1]:+.2f} deg")
    print("RMS: {:.1%} and {:.2f} deg\n".format(*np.sqrt(np.nanmean(np.square(errors), axis=0))))


if __name__ == "__main__":
    report(fridsma(sys.argv[1]))
    report(others(sys.argv[1]))
