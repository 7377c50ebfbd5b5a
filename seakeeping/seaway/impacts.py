"""A planing hull in a sea, where impacts take over from the linear motions.

Savitsky and Brown (1976) give the added resistance and the mean peak of acceleration, in head seas. Those two pass
smoothly from the linear values to theirs as the speed rises. All other statistics stay the linear ones.

The mean peak stands for the RMS. The two are equal for a sine whose amplitude is distributed exponentially, as the
peaks are. An impact is briefer than half a sine, so this errs on the high side.
"""

from collections.abc import Sequence

import numpy as np

from empirical.planing import waves
from empirical.planing.surface import planing_surfaces
from michell import Finding, InputError
from michell.base import Floats
from michell.geometry import hulls_of, wet_part
from seakeeping.motions.model import MotionModel
from seakeeping.seaway import statistics
from seakeeping.seaway.calm_water import CalmWater
from seakeeping.seaway.points import Point
from seakeeping.seaway.sea import Sea

# Where the regression begins, and where it has taken over. In knots over the root of the length in feet: from its own
# lowest speed, to just under the highest of the linear motions. In degrees: from a beam sea to a bow sea.
_PASSAGE, _HEADINGS = (2.0, 3.0), (90.0, 135.0)
_PERIOD_FACTOR = 1.5  # by which a sea's period may differ from a fully developed one's without a warning
_BASIS = (
    "From {planing:speed} the added resistance and the vertical accelerations are Savitsky and Brown's, to about "
    "20 % and 0.2 g. Down to {linear:speed} they are blended with linear motions, and less sure. Their acceleration "
    "is the mean of the impacts' peaks, which stands for the RMS and errs on the high side. The highest tenth of the "
    "peaks average 3.3 times as much. They give no heave, pitch, roll, sickness, wetting or slams. Those come from "
    "linear motions without the lift of planing, and are rough."
)


class Impacts:
    """The regression's part in a vessel's statistics, in some seas.

    `speeds` are those to warn about. The trim is interpolated between those of `calm`.
    The regression has no part unless the calm water is by a method for planing, and the vessel is one hull.

    Attributes
    ----------
    notes, findings
        What the numbers at the speeds given rest on, and where they are out of range.
    """

    def __init__(
        self, model: MotionModel, calm: CalmWater, seas: Sequence[Sea], points: Sequence[Point], speeds: Floats
    ) -> None:
        self.notes: tuple[Finding, ...] = ()
        self.findings: list[Finding] = []
        self._model, self._craft = model, None
        self._heights, headings = np.transpose([(sea.significant_height, sea.heading_deg) for sea in seas])
        self._ahead = _smooth_step(180 - np.abs(headings % 360 - 180), *_HEADINGS)
        self._length = model.vessel.hydrostatics.length
        ratios = self._ratios(speeds)
        if not ((is_fast := ratios > _PASSAGE[0]).any() and self._heights.any()):
            return
        options, hulls = calm.options, hulls_of(model.vessel)
        planing = options.method.craft(model.vessel, model.water, options.flow)
        if planing is None or len(hulls) > 1:
            self.findings += _linear_findings(model, speeds[ratios > _PASSAGE[1]], is_planing=planing is not None)
            return

        (surface,), volume = planing.surfaces, model.vessel.hydrostatics.volume
        self._craft = waves.Craft(self._length, surface.chine_beam, volume, surface.deadrise_deg)
        known, trims = calm.trims_deg()
        self._trims = known, trims + surface.keel_angle_deg
        if len(unknown := np.setdiff1d(speeds[is_fast], known)):
            template = "At {speeds:each speed} there is no running attitude, so the trim is taken from other speeds."
            self.findings.append(Finding("planing-trim-bridged", template, speeds=unknown))
        # The impact grows linearly from the centre of mass to the bow. Aft of that centre it is held.
        centre, bow = model.loading.centre_of_mass[0], wet_part(hulls[0]).bow - waves.BOW_STATION * self._length
        self._towards_bow = np.maximum([point.x - centre for point in points], 0.0) / abs(bow - centre)

        rough = [sea for sea in seas if sea.significant_height]
        self.findings += _sea_findings(rough)
        if self._ahead.any():
            linear, full = (np.array(_PASSAGE) / self._ratios(np.array(1.0))).tolist()
            self.notes = (Finding("planing-in-waves", _BASIS, linear=linear, planing=full),)
            judged, heights = np.interp(speeds[is_fast], *self._trims), self._heights[self._heights > 0]
            self.findings += waves.findings(self._craft, ratios[is_fast], judged, heights)

    def applied(self, table: Floats, speeds: Floats) -> Floats:
        """Return a table of statistics, (..., seas, columns), with the regression's part at its speeds, (..., seas)."""
        if self._craft is None:
            return table
        craft, water, ratios = self._craft, self._model.water, self._ratios(speeds)
        run = craft, ratios, np.interp(speeds, *self._trims), self._heights
        resistance = waves.added_resistance(*run) * water.density * water.gravity * craft.volume
        factors = 1 + (waves.bow_factor(craft, ratios)[..., None] - 1) * self._towards_bow
        accelerations = water.gravity * waves.impact_at_centre(*run)[..., None] * factors

        share, table = _smooth_step(ratios, *_PASSAGE) * self._ahead, table.copy()
        added = table[..., statistics.ADDED_RESISTANCE]
        felt = table[..., statistics.OF_VESSEL + statistics.WITH_IMPACTS :: statistics.OF_POINT]
        added += share * (resistance - added)
        felt += share[..., None] * (accelerations - felt)
        return table

    def _ratios(self, speeds: Floats) -> Floats:
        return waves.speed_length_ratio(speeds, self._length, self._model.water.gravity)


def _linear_findings(model: MotionModel, speeds: Floats, *, is_planing: bool) -> list[Finding]:
    """Warn if a hull planes at some `speeds`, though all its statistics are the linear ones."""
    if not len(speeds):
        return []
    if is_planing:
        mend = Finding("", "{method} is for monohulls only.", method=waves.TITLE)
    else:
        try:
            planing_surfaces(model.vessel)
        except InputError:  # It has no chine to plane on.
            return []
        mend = Finding("", "For a monohull, `method='planing'` in the calm water's resistance takes them in.")
    template = (
        "At {speeds:each speed} the vessel planes, but its motions are linear. They leave out the lift and the "
        "impacts, so the accelerations may be far too low. "
    )
    return [Finding("linear-motions-while-planing", template, speeds=speeds) + mend]


def _sea_findings(seas: Sequence[Sea]) -> list[Finding]:
    """Say where a sea is unlike those of the tests, which were fully developed and met head on."""
    findings = []
    if headings := [sea.heading_deg for sea in seas if sea.heading_deg % 360 != 180]:
        template = (
            "{method} is for head seas, but the heading is {headings:span .4g} degrees. It is used unchanged within 45 "
            "degrees of the bow, and fades out towards a beam sea. The linear motions that remain have no impacts."
        )
        findings.append(Finding("planing-off-head-seas", template, method=waves.TITLE, headings=headings))
    ratios = [sea.peak_period / Sea(sea.significant_height).peak_period for sea in seas]
    if unlike := [ratio for ratio in ratios if not 1 / _PERIOD_FACTOR <= ratio <= _PERIOD_FACTOR]:
        template = (
            "{method} takes no period, and is for a fully developed sea. The peak period here is {ratios:span .2g} "
            "times that of such a sea. A long swell is gentler than the result, and a steep sea may be harsher."
        )
        findings.append(Finding("planing-period-left-out", template, method=waves.TITLE, ratios=unlike))
    return findings


def _smooth_step(values: Floats, start: float, end: float) -> Floats:
    along = np.clip((values - start) / (end - start), 0.0, 1.0)
    return np.asarray(along**2 * (3 - 2 * along))
