"""What is built on the engine for designers: case files, plots and the ``michell`` command."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from michell_design.cases.case import Case
    from michell_design.cases.reading import read_case
    from michell_design.jobs.compare.comparing import compare
    from michell_design.jobs.compare.result import Comparison
    from michell_design.jobs.compile.kernels import compile_kernels
    from michell_design.jobs.optimize.constraints import Outcome
    from michell_design.jobs.optimize.front import ParetoFront, pareto_front
    from michell_design.jobs.optimize.optimum import Optimum, optimize
    from michell_design.jobs.sweep.layouts import sweep_layouts
    from michell_design.jobs.sweep.plot import plot_sweep
    from michell_design.jobs.sweep.running import SweepSummary, sweep
    from michell_design.jobs.sweep.table import SweepTable, read_sweep

__all__ = [
    "Case",
    "Comparison",
    "Optimum",
    "Outcome",
    "ParetoFront",
    "SweepSummary",
    "SweepTable",
    "compare",
    "compile_kernels",
    "optimize",
    "pareto_front",
    "plot_sweep",
    "read_case",
    "read_sweep",
    "sweep",
    "sweep_layouts",
]

# Imported on first use, so that the command's help need not wait for the engine.
_MODULES = {
    "Case": "cases.case",
    "read_case": "cases.reading",
    "compare": "jobs.compare.comparing",
    "Comparison": "jobs.compare.result",
    "compile_kernels": "jobs.compile.kernels",
    "Outcome": "jobs.optimize.constraints",
    "Optimum": "jobs.optimize.optimum",
    "optimize": "jobs.optimize.optimum",
    "ParetoFront": "jobs.optimize.front",
    "pareto_front": "jobs.optimize.front",
    "SweepSummary": "jobs.sweep.running",
    "SweepTable": "jobs.sweep.table",
    "read_sweep": "jobs.sweep.table",
    "sweep": "jobs.sweep.running",
    "sweep_layouts": "jobs.sweep.layouts",
    "plot_sweep": "jobs.sweep.plot",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
