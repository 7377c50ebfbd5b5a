"""What a flow method is given, and what it gives back."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from empirical.planing.craft import Craft, Support
from michell import Finding, Hull, HydrodynamicLoads, PanelFlow, Vessel, Water, WaveResistance
from michell.base import Floats, PerSpeed

# The pressures round a displacing hull do not hold it up as planing does.
# Past this trim the hull is no longer slender to the flow.
MOST_FROUDE, _MOST_TRIM_DEG = 1.001, 5.0
USE_PLANING = "For a hull with a hard chine, use `method='planing'`."


class Constants(NamedTuple):
    """The fitted constants of the drags that are added to a method's waves. ``benchmarks/validation.py`` fits them.

    The defaults are fitted to nothing, and are used when `real_fluid` is off.

    Attributes
    ----------
    ventilation
        The share of a transom's draft T that is dry where U² = gT. The default is that of Doctors (2007).
    transom_interference
        The share that a neighbour's waves add to a transom's drag at the main hump, over beam / spacing.
    running_wetted_area
        The wetted area that a hull gains at speed, over Fn² times its area at rest.
    small_model_wetted_area, small_model_interference
        What the smallest models add to `running_wetted_area`, and to the form factor k when two are abreast.
    """

    ventilation: float = 0.08057
    transom_interference: float = 0.0
    running_wetted_area: float = 0.0
    small_model_wetted_area: float = 0.0
    small_model_interference: float = 0.0


FITTED = Constants(
    ventilation=0.053,
    transom_interference=1.38,
    running_wetted_area=0.13,
    small_model_wetted_area=0.12,
    small_model_interference=0.228,
)
"""They belong to the water, so thin-ship theory and the panels share them."""


class Band(NamedTuple):
    """A method's uncertainty, as shares of the forces. ``benchmarks/validation.py`` fits the first four.

    Attributes
    ----------
    total, wave
        Of the total resistance, and of the wave resistance.
    transom
        Of the transom's drag at low speed, where the transom is partly wet.
    viscous_interference
        Of the friction of hulls abreast.
    removed_wave
        Of the waves that the real-fluid correction takes away. It is judged from where the methods disagree.
    beyond
        Of the total, for a vessel far outside the towing tests.
    uncorrected_wave
        Of a hull's wave resistance, besides `wave`, when `real_fluid` is off.
    pair_error, mean
        The RMS error in the ratio of two tested models' totals, and the mean half-width of their bands.
    coverage
        The share of the test points that the band holds, with each family left out of the fit.
    """

    total: float
    wave: float
    transom: float
    viscous_interference: float
    beyond: float
    removed_wave: float = 0.0
    uncorrected_wave: float = 0.0
    pair_error: float = 0.1
    mean: float = 0.1
    coverage: float | None = None


class FlowOptions(NamedTuple):
    """The options that bear on the flow. Each method reads and checks those that it needs."""

    real_fluid: bool = True
    rtol: float = 1e-4
    angles: int | None = None
    fineness: float = 1.0
    workers: int = 1
    estimate_error: bool = True
    chine_beam: float | None = None
    deadrise_deg: float | None = None


class Flow(NamedTuple):
    """The flow round a vessel: floats for one speed, and arrays of the speeds' shape for many.

    Attributes
    ----------
    speed
        The speeds, checked, m/s.
    drag
        The wave resistance, N. It is masked at a speed that has no result.
    findings
        Where the method is out of its range, and which speeds have no result.
    loads
        On a last axis: the lift, its moment, the pressure drag and its moment, in N and N m about x = z = 0.
        They may be None unless they were asked for.
    status, reason
        For each speed, "ok" or a word for the failure, and the cause of any failure.
    waves, panels
        The engine's own result, if the method has one of these kinds.
    support, craft
        If the hull planes: how far it does, with its wet surfaces, and what judges those. `drag` counts their pressure.
    """

    speed: PerSpeed
    drag: PerSpeed
    findings: tuple[Finding, ...] = ()
    loads: Floats | None = None
    status: PerSpeed = "ok"
    reason: PerSpeed = ""
    waves: WaveResistance | None = None
    panels: PanelFlow | None = None
    support: Support | None = None
    craft: Craft | None = None


class FlowMethod(Protocol):
    """A way to find the waves and the lift of a vessel at a given attitude.

    Attributes
    ----------
    name
        As `method=` takes it.
    title
        As a sentence names it, such as "the panel method".
    description, caveat
        For a report: what the method computes, and where to be careful with it.
    constants, band
        What is fitted to towing tests for this method.
    is_slow
        Whether a speed takes a fraction of a second or more. Callers then ask for few speeds, share them among
        threads, and find the running attitude on loads that are linearised between a few flows.
    has_panels
        Whether the method takes a fineness, and its flow has `panels`, with the pressure and the near waves.
    planes
        Whether the method has a `craft`, whose surfaces replace the hull's buoyancy, waves and friction at speed.
    """

    name: str
    title: str
    description: str
    caveat: str
    constants: Constants
    band: Band
    is_slow: bool = False
    has_panels: bool = False
    planes: bool = False

    @property
    def afloat(self) -> "FlowMethod":
        """The method for the share of the forces that are not those of planing."""
        return self

    def craft(self, vessel: Hull | Vessel, water: Water, options: FlowOptions) -> Craft | None:
        """Return the planing surfaces of a vessel at rest, if the method has any."""
        return None

    def flow(
        self, vessel: Hull | Vessel, speed: ArrayLike, water: Water, options: FlowOptions, *, loads: bool = False
    ) -> Flow:
        """Check the speeds, and return the flow. A method that is not slow is asked for `loads` at one speed a call.

        Raise `InputError` if no speed has a result.
        """

    def attitude_findings(self, speed: float, froude: float, trim_deg: float) -> tuple[Finding, ...]:
        """Point out a speed or a trim at which the hull may plane, so that the method's lift cannot be trusted."""
        if froude <= MOST_FROUDE and abs(trim_deg) <= _MOST_TRIM_DEG:
            return ()
        finding = Finding(
            "lift-out-of-range",
            "At {speeds:each speed} the Froude number is over {most_froude:g} or the trim over {most_trim_deg:g} "
            "degrees, where the lift by {title} is no more than a guide. " + USE_PLANING,
            speeds=speed,
            most_froude=round(MOST_FROUDE, 2),
            most_trim_deg=_MOST_TRIM_DEG,
            title=self.title,
        )
        return (finding,)


def loads_of(result: PanelFlow | HydrodynamicLoads) -> Floats:
    """Return an engine's result as `Flow.loads`, with NaN at a speed that has none."""
    parts = result.lift, result.lift_moment, result.drag, result.drag_moment
    if type(result.lift) is float:
        return np.array(parts)
    return np.stack([np.ma.filled(part, np.nan) for part in parts], axis=-1)
