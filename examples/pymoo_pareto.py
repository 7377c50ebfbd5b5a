"""The trade between total resistance at a cruising speed and at top speed, as a Pareto front by pymoo's NSGA-II."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

import empirical
import michell

SPEEDS = [9.4, 15.7]  # m/s, Froude numbers of 0.3 and 0.5

hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
parent = hull.half_breadths
evaluate = empirical.TotalEvaluator(hull, SPEEDS)

# Each shape is the parent times a cosine along the length. The second line subtracts a multiple of the parent from
# each shape, so that the shape adds no volume. Every design then has the parent's volume.
basis = parent * np.cos(np.outer([1, 2, 3], 2 * np.pi * hull.stations / 100))[:, :, None]
basis -= parent * evaluate.volume_and_gradient(basis)[0][:, None, None] / hull.hydrostatics.volume


class TwoSpeeds(Problem):
    """The variables are the weights of the shapes, and the objectives are the total resistance at each speed."""

    def __init__(self):
        super().__init__(n_var=len(basis), n_obj=len(SPEEDS), xl=-0.1, xu=0.1)

    def _evaluate(self, weights, out):
        out["F"] = evaluate(parent + np.tensordot(weights, basis, 1))  # The whole population in one call.


front = minimize(TwoSpeeds(), NSGA2(pop_size=24), ("n_gen", 60), seed=1)

print("Parent: {:.2f} kN at cruising speed, {:.2f} kN at top speed\n".format(*evaluate(parent) / 1000))
print("Cruise, kN   Top speed, kN   Weights")
for index in front.F[:, 0].argsort():
    print("{:10.2f} {:15.2f}   {:+.5f} {:+.5f} {:+.5f}".format(*front.F[index] / 1000, *front.X[index]))
