"""Wave resistance for optimisers and scans, which do once all the work that does not change between calls.

`__all__` is what the project's other packages may use besides the public names. It is not itself public.
"""

from michell.loops.buoyancy import Buoyant
from michell.loops.evaluator import unwarned_evaluator
from michell.loops.frameworks import Differentiable
from michell.loops.layouts import layout_resistance_and_findings
from michell.loops.tracing import Formula

__all__ = ["Buoyant", "Differentiable", "Formula", "layout_resistance_and_findings", "unwarned_evaluator"]
