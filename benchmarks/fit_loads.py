"""Fit the coefficients of `lift_corrections.beam_loads` to the panel method's loads on a seeded sample of hulls."""

import argparse
import math
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

import hull_sample
import michell
from empirical.methods import lift_corrections
from hull_sample import WATER
from michell.geometry import hulls_of, mid_length
from tank_runs import CACHE, in_processes, quiet

SAMPLE_SIZE = 160
_FOLDS = 5
# Errors count in these units of sinkage over length, and of trim in radians: about what a tank can measure.
_UNITS = np.array([0.4e-3, math.radians(0.12)])


def equations(lesson):
    """Return each coefficient's effect on sinkage and trim, (2, 16), and what thin-ship theory lacks of each."""
    with quiet():
        vessel = lesson.vessel
        thin = michell.hydrodynamic_loads(vessel, lesson.speed, WATER)
        influence = lift_corrections.influence(vessel, thin, WATER, whole=True)
    measures = vessel.hydrostatics
    # As in the balance of forces, any more drag acts at the centre of buoyancy.
    moment = lesson.lift_moment + lesson.drag_moment - thin.lift_moment - thin.drag_moment
    lacking = [lesson.lift - thin.lift, moment - (lesson.drag - thin.drag) * measures.centre_of_buoyancy[2]]
    inertia, centre = measures.longitudinal_inertia, measures.centre_of_flotation[0]
    trim = np.array([-centre, 1]) / inertia
    sinkage = np.array([-1 / measures.waterplane_area, 0]) + (centre - mid_length(hulls_of(vessel))) * trim
    compliance = np.array([sinkage / measures.length, trim]) / (WATER.density * WATER.gravity)
    return compliance @ influence, compliance @ lacking


def fit(matrices, lacking, froudes):
    """Errors grow with speed, and count the less for it. Nor do a few wild flows set the result."""
    weights = 1 / np.outer(np.sqrt(0.3 + froudes**2), _UNITS)
    matrix, target = (matrices * weights[..., None]).reshape(weights.size, -1), (lacking * weights).ravel()
    start = np.linalg.lstsq(matrix, target)[0]
    return least_squares(lambda values: matrix @ values - target, start, lambda _: matrix, loss="soft_l1").x


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=SAMPLE_SIZE, help="vessels in the sample")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes, each with one BLAS thread")
    parser.add_argument("--cache", type=Path, default=CACHE, metavar="DIR", help="where the flows are kept")
    options = parser.parse_args(arguments)
    if options.count < 2 * _FOLDS or options.jobs < 1:
        parser.error(f"--count must be at least {2 * _FOLDS}, and --jobs at least 1")

    lessons = hull_sample.lessons(options.count, options.cache, options.jobs)
    matrices, lacking = map(np.array, zip(*in_processes(equations, lessons, options.jobs), strict=True))
    froudes = np.array([each.speed for each in lessons]) / math.sqrt(WATER.gravity * hull_sample.LENGTH)
    folds = np.array([each.seed * _FOLDS // options.count for each in lessons])
    unseen = np.empty_like(lacking)
    for fold in range(_FOLDS):
        kept = folds != fold
        unseen[~kept] = matrices[~kept] @ fit(matrices[kept], lacking[kept], froudes[kept])
    best = fit(matrices, lacking, froudes)

    print(f"{len(lessons)} flows of {options.count} vessels. RMS difference from the panel method:")
    added = {"thin-ship": 0.0, "shipped": matrices @ lift_corrections.COEFFICIENTS.ravel(), "fitted": matrices @ best}
    for label, values in (added | {"hulls left out": unseen}).items():
        sinkage, trim = np.sqrt(np.mean((values - lacking) ** 2, axis=0))
        print(f"  {label:15} sinkage {1000 * sinkage:.2f}e-3 L, trim {math.degrees(trim):.2f} degrees")
    for regime, values in zip(("below", "above"), best.reshape(lift_corrections.COEFFICIENTS.shape), strict=True):
        print(f"Coefficients {regime} the hump:", values.round(3).tolist())


if __name__ == "__main__":
    main()
