"""A case's answers: one from the computed motions of any vessel, and for a SWATH the paper's beside it.

Nothing here raises a warning: the answers list them.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from michell import Finding, InputError
from michell.base import Floats
from michell_design.cases.case import Case, keys_of, with_keys
from michell_design.cases.seaway import HEIGHT_KEYS, Seas, Seaway, calm_speed, seas_at, seas_of
from michell_design.jobs.speed_loss.study import SeaStudy, study_case
from michell_design.output.speed_units import KNOTS, METRES_A_SECOND, SpeedUnit
from seakeeping import Sea, SustainedSpeed
from seakeeping.swath.measuring import measure_sides

SEA_KEYS = ("sea_state", "scatter", "scatter_period", "peak_period", "spectrum", "heading_deg", "spreading")
COMPUTED_KEYS = (*SEA_KEYS, "least_knots", "duration_hours", "limits", "points")
"""The keys of ``[speed_loss]`` that need the hull's motions."""

_SHARED_KEYS = (
    *("knots", "speed", "clearance", "centre_of_mass_z", "air_drag_area", "h3", "significant_height", "wind_speed"),
    *("probabilities", "slams_per_hour"),
)
_FINDING_KEYS = ("notes", "note_codes", "warnings", "warning_codes")
_PAPER_ALONE = Finding(
    "methods-can-differ",
    "These speeds are by the paper's method for a SWATH. A hull file or a case file also gets speeds from its computed "
    "motions, which can differ widely where slams set the speed. Neither method is validated against trials.",
)
_MOTIONS_ALONE = Finding(
    "methods-can-differ",
    "These speeds are from the computed motions. The paper's method for a SWATH is a second estimate, which can differ "
    "widely where slams set the speed. Neither method is validated against trials.",
)
_BOTH = Finding(
    "methods-can-differ",
    "The computed motions and the paper's method are separate estimates, which can differ widely where slams set the "
    "speed. Neither is validated against trials.",
)
# A gap between the two speeds held, as a share of the speed in calm water, that is worth quoting.
_WIDE_GAP = 0.1


@dataclass(frozen=True, eq=False)
class Computed:
    """A case's vessel in its seas. The `probabilities` add up to 1, or are None if the case gives none."""

    case: Case
    seaway: Seaway
    held: SustainedSpeed
    probabilities: Floats | None

    @property
    def heights(self) -> Floats:
        """The significant height of each sea, m."""
        return np.array([sea.significant_height for sea in self.held.seas])

    def seas_like(self, heights: ArrayLike, **changes: float) -> tuple[Sea, ...]:
        """Return seas of other heights, whose period and wind follow the means of the case's own at each height."""
        table = keys_of(self.case).get("speed_loss", {})
        known, row = np.unique(self.heights, return_inverse=True)
        weights = np.ones(len(row)) if self.probabilities is None else self.probabilities + 1e-12
        for key in ("wind_speed", *(["peak_period"] if table.keys() & {"peak_period", "scatter"} else [])):
            values = np.array([getattr(sea, key) for sea in self.held.seas])
            means = np.bincount(row, weights * values) / np.bincount(row, weights)
            table = table | {key: np.interp(np.ravel(heights), known, means)}
        return seas_at(table | changes, heights)

    def to_dict(self) -> dict[str, Any]:
        """Return the results, ready for `json.dumps`. With no probabilities there are no means."""
        found = _without_findings(self.held.to_dict())
        found |= {"response": _without_findings(found["response"]), "limits": self.seaway.limits.to_dict()}
        if self.probabilities is None:
            return found | dict.fromkeys(("probabilities", "operability", "mean_speed"))
        return found | {"probabilities": self.probabilities.tolist()}


@dataclass(frozen=True, eq=False)
class Answers:
    """At least one of the two answers. The findings are those of both, with the reason for one that is missing."""

    name: str
    unit: SpeedUnit
    computed: Computed | None
    paper: SeaStudy | None
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]

    @classmethod
    def of_paper(cls, paper: SeaStudy) -> "Answers":
        return cls(paper.name, paper.unit, None, paper, (*paper.ship.notes, _PAPER_ALONE), paper.warnings)

    @property
    def paper_rows(self) -> list[int]:
        """For each computed sea, which of the paper's it is. The paper has one for all periods of a scatter diagram."""
        if not (self.computed and self.paper):
            return []
        heights, of_paper = self.computed.heights, self.paper.limits[0].loss.significant_height
        if len(heights) == len(of_paper):
            return list(range(len(heights)))
        return [int(np.abs(of_paper - height).argmin()) for height in heights]

    def to_dict(self) -> dict[str, Any]:
        """Return the paper's keys if there is such an answer, and the other under ``computed``."""
        paper = self.paper.to_dict() if self.paper else {"name": self.name}
        return paper | {"computed": self.computed and self.computed.to_dict()}


def answer_case(case: Case) -> Answers:
    """Compute what a case's ``[speed_loss]`` asks for, in each way that suits its vessel."""
    table = keys_of(case).get("speed_loss", {})
    calm_speed(case)
    # A fault in the seas is the user's to mend, and no reason to fall back on the paper.
    seas = seas_of(case) if table.keys() & SEA_KEYS else None
    paper, missing = _by_paper(case, seas)
    notes, warnings = (paper.ship.notes, paper.warnings) if paper else ((), missing)
    unit = METRES_A_SECOND if "speed" in table else KNOTS
    try:
        if paper and not table.keys() & HEIGHT_KEYS:
            seas = Seas(seas_at(table, paper.limits[0].loss.significant_height))
        seas, seaway = seas or seas_of(case), Seaway(case)
        held = seaway.sustained(seas.seas, seas.probabilities)
    except InputError as error:
        if not paper:
            raise
        reason = Finding("no-computed-answer", "Only the paper's answer is given, since the other has no result. ")
        return Answers(case.name, unit, None, paper, (*notes, _BOTH), (reason + error.finding, *warnings))
    shares = None if seas.probabilities is None else np.divide(seas.probabilities, sum(seas.probabilities))
    computed = Computed(case, seaway, held, shares)
    notes = (*seas.notes, *held.notes, *notes)
    answers = Answers(case.name, unit, computed, paper, notes, (*held.warnings, *warnings))
    if paper:
        return replace(answers, notes=(*notes, _comparison(computed, paper, answers.paper_rows)))
    return replace(answers, notes=(*notes, _MOTIONS_ALONE)) if missing else answers


def _comparison(computed: Computed, paper: SeaStudy, rows: list[int]) -> Finding:
    """Say that the two methods can differ, and quote the sea in which they differ most if the gap is wide."""
    by_motions, by_paper = computed.held.speed, paper.limits[0].loss.speed[rows]
    gaps = np.abs(by_motions - by_paper)
    if gaps[sea := gaps.argmax()] <= _WIDE_GAP * paper.ship.speed:
        return _BOTH
    template = (
        " In a sea of {height:.3g} m the vessel holds {by_motions:rough speed} by its motions, "
        "but {by_paper:rough speed} by the paper, which takes a head sea of its own period."
    )
    values = {"height": computed.heights[sea], "by_motions": by_motions[sea], "by_paper": by_paper[sea]}
    return _BOTH + Finding(_BOTH.code, template, **{name: float(value) for name, value in values.items()})


def _by_paper(case: Case, seas: Seas | None) -> tuple[SeaStudy | None, tuple[Finding, ...]]:
    """Return the paper's answer, or why a SWATH has none. A key that only the paper takes makes that an error."""
    table = keys_of(case).get("speed_loss", {})
    asked = [key for key, value in table.items() if key not in (*_SHARED_KEYS, *COMPUTED_KEYS) and value != {}]
    try:
        measure_sides(case.vessel.hulls)
    except InputError:
        if not asked:
            return None, ()
        text = f"`{asked[0]}` belongs to the paper's method, and this vessel is no SWATH. Leave it out."
        raise InputError(Finding("paper-needs-swath", text)) from None
    if seas and table.keys() & {"sea_state", "scatter"}:
        heights = np.array([sea.significant_height for sea in seas.seas])
        given: dict[str, Any] = {"significant_height": heights}
        if "scatter" in table and seas.probabilities:
            heights, row = np.unique(heights, return_inverse=True)
            shares = np.bincount(row, seas.probabilities).clip(max=1)
            given = {"significant_height": heights, "probabilities": tuple(shares.tolist())}
        case = with_keys(case, speed_loss=given)
    try:
        return study_case(case), ()
    except InputError as error:
        if asked:
            raise
        return None, (Finding("no-paper-answer", "The paper's method for a SWATH is left out. ") + error.finding,)


def _without_findings(record: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if key not in _FINDING_KEYS}
