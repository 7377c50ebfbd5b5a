"""How often the panel method's `error` covers the change in its drag at twice the fineness.

    python benchmarks/panel_error.py [--first 100] [--count 30]

The estimate's constants were chosen on the cases from 0 to 14. The fine solutions are kept on disk.
"""

import argparse
import contextlib
import json
import math

import numpy as np

import michell
from hull_sample import LENGTH, WATER, vessel_of
from michell.files.text.disk import write_text
from michell.geometry import hulls_of
from tank_runs import CACHE, quiet, solver_checksum


def _hard_chine(random):
    """A V bottom with upright sides, a deep transom, and a keel that rises to the bow."""
    beam = LENGTH / random.uniform(4, 7)
    draft = beam / random.uniform(3, 5.5)
    x, z = np.linspace(0, 1, 81), np.linspace(-1, 1.4, 61)
    entrance = np.clip(1 - (1 - x) / random.uniform(0.45, 0.65), 0, 1)[:, None]
    keel, chine = entrance ** random.uniform(4, 8) - 1, 1.2 * entrance**2 - random.uniform(0.1, 0.5)
    sections = np.clip((z - keel) / (chine - keel), 0, 1)
    return michell.Hull(LENGTH * x, draft * z, beam / 2 * (1 - entrance ** random.uniform(1.8, 2.6)) * sections)


def case(seed):
    """Return a kind of vessel, one of that kind, its speed and its water."""
    random, water = np.random.default_rng([seed, 2]), WATER
    kind = ("plain", "chine", "catamaran", "trimmed", "plain", "shallow", "chine", "plain", "pontoon", "trimmed")[
        seed % 10
    ]
    vessel, froude = vessel_of(seed), math.exp(random.uniform(math.log(0.26), math.log(0.8)))
    if kind == "chine":
        vessel = _hard_chine(random)
    elif kind == "catamaran":
        hull = michell.shapes.round_bilge(LENGTH, random.uniform(2, 3), 1.4, transom_ratio=random.uniform(0.2, 0.6))
        vessel = michell.Vessel.catamaran(hull, random.uniform(3.5, 10))
    elif kind == "pontoon":
        diameter = random.uniform(1.8, 2.6)
        depth = diameter * random.uniform(0.9, 1.4)
        strut = michell.shapes.strut(0.8 * LENGTH, 0.4 * diameter, depth, freeboard=1)
        vessel = michell.Vessel([michell.shapes.pontoon(LENGTH, diameter, depth), strut])
    elif kind == "trimmed":
        vessel = vessel.refloated(sinkage=random.uniform(0, 0.15), trim_deg=random.uniform(-0.5, 1.5))
    elif kind == "shallow":
        water = michell.Water(depth=LENGTH * froude**2 / random.uniform(0.5, 0.75) ** 2)
    if len(hulls_of(vessel)) > 1:  # Twice the fineness must fit within the limit of panels.
        froude = random.uniform(0.36, 0.55)
    elif vessel.hydrostatics.volume > 0.009 * LENGTH**3:  # A full ship never goes fast.
        froude = min(froude, random.uniform(0.3, 0.45))
    return kind, vessel, froude * math.sqrt(WATER.gravity * LENGTH), water


def fine_drag(vessel, speed, water):
    """Return the drag at twice the fineness, or None if there is none."""
    offsets = [hull.half_breadths.tobytes() for hull in hulls_of(vessel)]
    path = CACHE / f"fine-{solver_checksum(repr((speed, water)).encode(), *offsets)}.json"
    if not path.exists():
        drag = None
        with contextlib.suppress(michell.InputError):
            drag = michell.panel_flow(vessel, speed, water, fineness=2, estimate_error=False).drag
        CACHE.mkdir(parents=True, exist_ok=True)
        write_text(path, json.dumps(drag))
    return json.loads(path.read_text(encoding="utf-8"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=100)
    parser.add_argument("--count", type=int, default=30)
    arguments, rows = parser.parse_args(), []
    for seed in range(arguments.first, arguments.first + arguments.count):
        kind, vessel, speed, water = case(seed)
        try:
            with quiet():
                flow, fine = michell.panel_flow(vessel, speed, water), fine_drag(vessel, speed, water)
        except michell.InputError:
            fine = None
        if fine is None:
            print(f"{seed:4} {kind:10} no result")
            continue
        change, error = abs(fine / flow.drag - 1), flow.error / abs(flow.drag)
        rows.append((change, error))
        print(f"{seed:4} {kind:10} Fn {flow.froude:.2f}  change {change:6.1%}  error {error:6.1%}", flush=True)
    changes, errors = np.transpose(rows)
    print(f"The error covers the change in {np.count_nonzero(changes <= errors)} of {len(rows)} cases.")
    print(f"Their medians are {np.median(errors):.1%} and {np.median(changes):.1%} of the drag.")


if __name__ == "__main__":
    main()
