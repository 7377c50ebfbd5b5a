"""Wave resistance of slender ships by Michell's thin-ship integral."""

import importlib.metadata

from michell import shapes
from michell.base.errors import InputError, RangeWarning
from michell.base.findings import Finding
from michell.base.water import KNOT, Water
from michell.files import HullFile, read_file, read_hull, read_vessel, write_hull
from michell.geometry.hull import Hull
from michell.geometry.hydrostatics import Hydrostatics
from michell.geometry.vessel import Vessel
from michell.loads.loads import HydrodynamicLoads, hydrodynamic_loads
from michell.loops.evaluator import WaveEvaluator
from michell.loops.layouts import layout_resistance
from michell.loops.reduced import ReducedForm
from michell.panels.field import FlowField
from michell.panels.flow import PanelFlow, panel_flow
from michell.pattern.curve import WashCurve, wash_curve
from michell.pattern.elevation import WavePattern, wave_pattern
from michell.pattern.wake import WaveSpectrum, wave_spectrum
from michell.pattern.wash import Wash, wave_wash
from michell.waves.resistance import WaveResistance, wave_resistance

__version__ = importlib.metadata.version("michell")

__all__ = [
    "KNOT",
    "Finding",
    "FlowField",
    "Hull",
    "HullFile",
    "HydrodynamicLoads",
    "Hydrostatics",
    "InputError",
    "PanelFlow",
    "RangeWarning",
    "ReducedForm",
    "Vessel",
    "Wash",
    "WashCurve",
    "Water",
    "WaveEvaluator",
    "WavePattern",
    "WaveResistance",
    "WaveSpectrum",
    "__version__",
    "hydrodynamic_loads",
    "layout_resistance",
    "panel_flow",
    "read_file",
    "read_hull",
    "read_vessel",
    "shapes",
    "wash_curve",
    "wave_pattern",
    "wave_resistance",
    "wave_spectrum",
    "wave_wash",
    "write_hull",
]
