"""The flow methods, in one table by name. No other file knows their names.

To add a method, write a class after `protocol.FlowMethod` in a file of its own, and list it in `METHODS`.
"""

from empirical.methods.panel import Panel
from empirical.methods.planing import Planing
from empirical.methods.protocol import FlowMethod
from empirical.methods.thin_ship import ThinShip
from michell.base import one_of

__all__ = ["CHECKING_METHOD", "DEFAULT_METHOD", "METHODS", "FlowMethod", "flow_method"]

DEFAULT_METHOD: FlowMethod = ThinShip()
"""The method of loops, gradients and far wave patterns, and of any call that names none."""

CHECKING_METHOD: FlowMethod = Panel()
"""The method that confirms a result of the default one."""

METHODS = {method.name: method for method in (DEFAULT_METHOD, CHECKING_METHOD, Planing())}


def flow_method(name: str) -> FlowMethod:
    """Return the method of a name, or raise `InputError`."""
    if type(name) is not str or name not in METHODS:
        one_of("method", name, tuple(METHODS))
    return METHODS[name]
