"""What a case could do for a truer resistance."""

from empirical import TotalResistance
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.resistance.default_allowance import allowance_note
from michell_design.jobs.resistance.held_fixed import attitude_note, squat_note
from michell_design.output.speed_units import speed_unit


def advice_for(case: Case, resistance: TotalResistance, *, flags: bool = True) -> tuple[str, ...]:
    """Return a note on each default that matters here, for a reader with or without the command's `flags`."""
    keys, unit = keys_of(case), speed_unit(case)
    to_free = "add --free" if flags else "let it sink and trim"
    to_set = "add --correlation-allowance" if flags else "set a case file's resistance.correlation_allowance to"
    notes: list[str | None] = []
    if not calls.is_free(keys):
        notes.append(attitude_note(case.vessel, resistance, unit, to_free))
        notes.append(squat_note(case.vessel, resistance, case.water, to_free))
    if not calls.states_allowance(keys):
        longest = max(hull.hydrostatics.length for hull in case.vessel.hulls)
        notes.append(allowance_note(resistance, longest, case.water, unit, to_set))
    return tuple(filter(None, notes))
