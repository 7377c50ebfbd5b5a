"""All results for one set of entries, or the reason why there are none and the control that is to blame."""

from dataclasses import dataclass
from typing import NamedTuple

from michell import Finding, InputError, WavePattern
from michell_design.cases import Keys
from michell_design.cases.case import Case, keys_of
from michell_design.cases.conditions import series_values, speed_scale
from michell_design.jobs.resistance.study import Prediction
from michell_design.output.speed_units import speed_unit
from michell_design.view.controls import DRAFT, FROUDE, MASS, SPEED, WAVE_PERIOD, controls_of, mass_of, speed_range
from michell_design.view.design import Attitude, Design, attitude_at, curves_between, design_of, results_at, waves_at
from michell_design.view.entries import Choice, Entries, choice_of, mistyped
from michell_design.view.sea import InSea, in_sea
from michell_design.view.source import Source
from michell_design.view.wording import refusal_text


class Request(NamedTuple):
    """All that a frame depends on."""

    source: Source
    entries: Entries
    pinned: Design | None = None


@dataclass(frozen=True, eq=False)
class Compared:
    """The pinned design at the speeds of the present one. A result is None if it has none, and a warning says why."""

    design: Design
    curves: Prediction | None
    here: Prediction | None
    warnings: tuple[Finding, ...]


@dataclass(frozen=True, eq=False)
class Frame:
    """A design at the marked `speed`, m/s, with its curves.

    Attributes
    ----------
    attitude
        At the marked speed, or None if the vessel is held fixed.
    drawn_attitude
        That of the picture, which in a sea is at the speed held.
    waves
        The vessel's own waves, or why there are none. In a sea they are not computed.
    """

    design: Design
    choice: Choice
    speed: float
    curves: Prediction
    here: Prediction
    attitude: Attitude | None
    drawn_attitude: Attitude
    waves: WavePattern | Finding | None
    sea: InSea | None
    compared: Compared | None

    @property
    def froude(self) -> float:
        """The Froude number of the marked speed."""
        return float(self.here.resistance.froude[0])

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """Those of the files, of the whole curve, of the marked speed and of the sea."""
        of_sea = self.sea.held.warnings if self.sea else ()
        return (*self.design.case.warnings, *self.curves.warnings, *self.here.warnings, *of_sea)

    @property
    def notes(self) -> tuple[Finding, ...]:
        """What was assumed."""
        return (*self.here.notes, *(self.sea.held.notes if self.sea else ()), *self.design.notes)

    @property
    def followers(self) -> dict[str, float]:
        """The values of the controls that follow others, in the units of a case."""
        values = {SPEED: self.speed, FROUDE: self.froude, DRAFT: self.design.draft, MASS: mass_of(self.design.case)}
        return values | ({WAVE_PERIOD: self.sea.sea.peak_period} if self.sea else {})

    def saved_case(self) -> Case:
        """Build the case that every download is made of: the design, with the marked speed and the sea."""
        return _saved_case(self.design, self.choice, self.speed)


class Refusal(NamedTuple):
    """Why there is no frame, by the key of each control that is to blame. The key "" blames none."""

    reasons: dict[str, str]


def answer(request: Request) -> Frame | Refusal:
    """Compute a frame. If that fails, take back the latest entries one by one, to find the one that spoilt it."""
    source, entries, pinned = request
    if reasons := mistyped(source, entries):
        return Refusal(reasons)
    try:
        return _frame_of(source, entries, pinned)
    except InputError as error:
        reason = error.finding
    kept = dict(entries)
    while kept:
        key, _ = kept.popitem()
        try:
            _frame_of(source, kept, None)
        except InputError as error:
            reason = reason if mistyped(source, kept) else error.finding
        else:
            return Refusal({key: refusal_text(reason, source, controls_of(source)[key])})
    return Refusal({"": refusal_text(reason, source, None)})


def _frame_of(source: Source, entries: Entries, pinned: Design | None) -> Frame:
    choice = choice_of(source, entries)
    design = design_of(source, choice.design)
    speed = choice.speed * speed_scale(choice.measure, design.case.vessel, design.case.water)
    here, attitude = results_at(design, speed), attitude_at(design, speed)
    lowest, highest = speed_range(design.case)
    ends = min(lowest, speed), max(highest, speed)
    curves = curves_between(design, *ends)
    compared = _compared(pinned, speed, ends) if pinned else None

    if not choice.sea:
        return Frame(
            design, choice, speed, curves, here, attitude, attitude or Attitude(), _waves(design, speed), None, compared
        )
    if speed == 0:
        raise InputError(
            "The speed held in a sea is that on the power of the speed in calm water. Set a speed above 0."
        )
    sea = in_sea(_saved_case(design, choice, speed))
    sailing = attitude_at(design, float(sea.held.speed)) or Attitude()
    return Frame(design, choice, speed, curves, here, attitude, sailing, None, sea, compared)


def _waves(design: Design, speed: float) -> WavePattern | Finding:
    try:
        return waves_at(design, speed)
    except InputError as error:
        return error.finding


def _compared(pinned: Design, speed: float, ends: tuple[float, float]) -> Compared:
    curves, here, warnings = None, None, pinned.case.warnings
    try:
        curves = curves_between(pinned, *ends)
        warnings += curves.warnings
        here = results_at(pinned, speed)
        warnings += here.warnings
    except InputError as error:
        warnings += (error.finding,)
    return Compared(pinned, curves, here, warnings)


def _saved_case(design: Design, choice: Choice, speed: float) -> Case:
    keys, unit = keys_of(design.case), speed_unit(design.case)
    changes: Keys = dict(design.changes) | dict(choice.sea)
    marked = choice.speed if choice.measure == unit.key else speed / unit.size
    listed = series_values(keys["speeds"][unit.key]).tolist()
    if all(abs(each - marked) > 1e-9 * marked for each in listed):
        changes[f"speeds.{unit.key}"] = sorted(float(f"{each:.12g}") for each in [*listed, marked])
    if speed > 0:
        changes["design_speed"] = {choice.measure: float(f"{choice.speed:.12g}")}
    # A study in waves that names no speed takes the case's only one, of which there may now be two.
    table = keys.get("speed_loss", {})
    if speed > 0 and (choice.sea or (table and len(listed) == 1 and not table.keys() & {"knots", "speed"})):
        in_knots = choice.measure == "knots"
        changes["speed_loss.knots"], changes["speed_loss.speed"] = (choice.speed, None) if in_knots else (None, speed)
    return design.source.case(changes)
