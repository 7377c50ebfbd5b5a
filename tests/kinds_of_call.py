"""Calls that need different kernels, or different signatures of one. As a script, it prints the values of some."""

import json
import sys
import warnings

import numpy as np

import empirical
import michell
from michell import Vessel, Water


def hull():
    return michell.shapes.wigley(60, 6, 3, stations=41, waterlines=11)


def evaluator(water=None):
    return michell.WaveEvaluator(hull(), 9.0, water)


def totals():
    """So many that some differ in the last bit, if any multiplication and addition are fused differently."""
    pairs = [Vessel.catamaran(michell.shapes.wigley(length, 3, 2), length / 4) for length in np.linspace(30, 50, 100)]
    return [empirical.total_resistance(pair, [6.0, 9.0, 12.0]).total for pair in pairs]


KINDS = {
    "deep": lambda: michell.wave_resistance(hull(), 9.0).resistance,
    "shallow": lambda: michell.wave_resistance(hull(), 9.0, Water(depth=7)).resistance,
    "curve": lambda: michell.wave_resistance(hull(), np.linspace(5, 12, 200)).resistance,
    "canal": lambda: michell.wave_resistance(hull(), 9.0, Water(width=40)).resistance,
    "total": totals,
    "value": lambda: evaluator()(hull().half_breadths),
    "gradient": lambda: evaluator().value_and_gradient(hull().half_breadths)[1],
    "layout": lambda: michell.layout_resistance(Vessel.catamaran(hull(), 15), 9.0, x=[0, 5]),
}


def values(names):
    with warnings.catch_warnings(action="ignore", category=michell.RangeWarning):
        return {name: np.ravel(KINDS[name]()).tolist() for name in names}


def main(names):
    from numba.core.dispatcher import Dispatcher

    from michell.base import watching_compilation

    missed = []
    with watching_compilation(begun=lambda: missed.append(True)):
        found = values(names)
    modules = [module for name, module in sys.modules.copy().items() if name.startswith("michell.kernels.")]
    kernels = {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}
    compiled = [f"{kernel.__name__}{signature}" for kernel in kernels for signature in kernel.stats.cache_misses]
    used = sorted(kernel.__name__ for kernel in kernels for _ in kernel.signatures)
    json.dump({"values": found, "compiled": compiled, "used": used, "missed": len(missed)}, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1:])
