"""Reshape a hull for least total resistance at the same volume, with scipy.optimize and exact gradients."""

import numpy as np
from scipy.optimize import LinearConstraint, minimize

import empirical
import michell

SPEED = 9.4  # m/s, a Froude number of 0.3

hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
parent = hull.half_breadths
evaluate = empirical.TotalEvaluator(hull, SPEED)
before = evaluate(parent)

# Each shape is the parent times a cosine along the length, so the hull stays fair and its ends stay closed.
basis = parent * np.cos(np.outer(np.arange(4), 2 * np.pi * hull.stations / 100))[:, :, None]


def offsets(weights):
    return parent + np.tensordot(weights, basis, 1)


def objective(weights):
    resistance, gradient = evaluate.value_and_gradient(offsets(weights))
    return resistance / before, np.tensordot(basis, gradient) / before  # SLSQP works best on values near 1.


# Volume is linear in the offsets, so each shape adds its own volume times its weight.
added = evaluate.volume_and_gradient(basis)[0] / hull.hydrostatics.volume
best = minimize(
    objective,
    np.zeros(len(basis)),
    jac=True,
    method="SLSQP",
    bounds=[(-0.1, 0.1)] * len(basis),
    constraints=LinearConstraint(added, 0, 0),
)
if not best.success:
    raise SystemExit(best.message)

# The evaluator does not check that the new hull is within the theory's range, but total_resistance does.
better = michell.Hull(hull.stations, hull.waterlines, offsets(best.x))
print("Hull    Total resistance, kN   Volume, m^3")
for name, each in (("Parent", hull), ("Best", better)):
    print(f"{name:8} {empirical.total_resistance(each, SPEED).total / 1000:19.2f} {each.hydrostatics.volume:13.1f}")
