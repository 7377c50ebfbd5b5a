"""Savitsky's planing surfaces, blended from thin-ship theory, as a flow method."""

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import checked_froude
from empirical.methods.protocol import Flow, FlowMethod, FlowOptions
from empirical.methods.thin_ship import ThinShip
from empirical.planing.craft import Craft
from michell import Finding, Hull, Vessel, Water
from michell.base import Floats, speed_array

_THIN_SHIP = ThinShip()


class Planing(FlowMethod):
    """Thin-ship theory up to the hump, the pressure on a prism at planing speeds, and a blend between them."""

    name = "planing"
    title = "the planing method"
    description = "Savitsky's (1964) planing surfaces, blended from thin-ship theory from Fn 0.4 to 0.9."
    caveat = (
        "The planing method takes the bottom as a prism, with no steps, rails or tabs, and is least sure at the hump."
    )
    constants = _THIN_SHIP.constants
    band = _THIN_SHIP.band._replace(coverage=None)
    planes = True

    @property
    def afloat(self) -> FlowMethod:
        """Thin-ship theory."""
        return _THIN_SHIP

    def craft(self, vessel: Hull | Vessel, water: Water, options: FlowOptions) -> Craft:
        """Measure the planing surfaces."""
        return Craft(vessel, water, options.chine_beam, options.deadrise_deg)

    def flow(
        self, vessel: Hull | Vessel, speed: ArrayLike, water: Water, options: FlowOptions, *, loads: bool = False
    ) -> Flow:
        """Return the flow when the surfaces carry what the vessel displaces. A level bottom would carry nothing."""
        craft, speeds = self.craft(vessel, water, options), speed_array(speed)
        checked_froude(speeds, max(surface.length for surface in craft.surfaces), water)
        checked = speeds if speeds.ndim else speeds.item()
        support, waves = craft.as_loaded(checked), np.zeros(speeds.shape)
        findings: tuple[Finding, ...] = ()
        if (displacing := np.less(support.share, 1)).any():
            afloat = _THIN_SHIP.flow(vessel, speeds[displacing], water, options)
            waves[displacing] = afloat.drag
            findings = tuple(_below_planing(finding, speeds[displacing]) for finding in afloat.findings)
        drag = support.blended(waves if speeds.ndim else waves.item(), support.drag)
        return Flow(checked, drag, findings, support=support, craft=craft)

    def attitude_findings(self, speed: float, froude: float, trim_deg: float) -> tuple[Finding, ...]:
        """Return nothing: the craft knows its own range."""
        return ()


def _below_planing(finding: Finding, speeds: Floats) -> Finding:
    """Confine a finding on the hull's fullness to the speeds that it touches. Panels are no mend for a chine hull."""
    if finding.code != "too-full":
        return finding
    return Finding(
        finding.code,
        "At {speeds:each speed} the craft does not fully plane, so some or all of its wave resistance is by thin-ship "
        "theory, for which {body} is too full: its length is {length_to_beam:.2f} beams, and should be {least:g} or "
        "more. Treat those speeds as rough, and check them by Mercier-Savitsky where that series holds.",
        speeds=speeds,
        **finding.values,
    )
