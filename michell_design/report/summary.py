"""The first page's answers in calm water: speed, resistance, power and energy."""

import contextlib
from collections.abc import Iterator

import numpy as np

from michell import InputError
from michell.base import Floats
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of, towed_of
from michell_design.jobs.propeller.table import plain
from michell_design.jobs.resistance import table
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.voyage.study import NAUTICAL_MILE, has_voyage
from michell_design.output.columns import unit_for
from michell_design.output.sections import Answer, Section, rounded
from michell_design.output.speed_units import speed_unit


def describe_vessel(case: Case) -> str:
    """Give the main particulars and the water in one line."""
    whole, water = case.vessel.hydrostatics, case.water
    mass = water.density * whole.volume
    displacement = _mass(mass)
    if (loaded := keys_of(case).get("attitude", {}).get("mass")) and not np.isclose(loaded, mass, rtol=1e-3):
        displacement += f" as drawn and {_mass(loaded)} as loaded"
    sizes = ((water.depth, "deep"), (water.width, "wide"))
    extent = " and ".join(f"{size:g} m {word}" for size, word in sizes if size is not None)
    return (
        f"Wetted length {rounded(whole.length, 'm')}, beam {rounded(whole.beam, 'm')}, draft "
        f"{rounded(whole.draft, 'm')}, displacement {displacement}, in {f'water {extent}' if extent else 'deep water'}."
    )


def _mass(mass: float) -> str:
    return rounded(mass / 1000, "t") if mass >= 1000 else rounded(mass, "kg")


def calm_water(prediction: Prediction, design: Prediction) -> Section:
    """Return the answers at the design speed, which is the only speed of `design`."""
    return Section([], design.warnings, [_resistance(prediction, design), *_power(prediction, design)])


def speed_reached(prediction: Prediction) -> Section:
    """Return the speed on the installed power, if the case states that power."""
    if not (found := prediction.speed_for_power):
        return Section([])
    unit, figure = speed_unit(prediction.case), "Not found"
    remark = table.describe_speed_reached(found, unit)
    if found.speed_bounds:
        figure = "In doubt"
    elif found.speed:
        figure = unit.named(f"{found.speed / unit.size:#.3g}")
        if found.limit == "power":
            if len(found.crossings) == 1:
                name, size = _power_unit(prediction)
                remark = f"In calm water, on the installed {rounded(found.installed_power / size, name)}."
            remark += _speed_at_top_of_band(prediction.smooth, found.installed_power)
    return Section([], answers=[Answer("Top speed", figure, remark)])


def not_asked(case: Case) -> Iterator[Answer]:
    """Yield the questions that the case gives no means to answer."""
    if not keys_of(case).get("speed_loss"):
        yield Answer("Comfort", "Not assessed", "No sea was specified for a study of comfort.")
    if not (has_voyage(case) or keys_of(case).get("propulsion")):
        yield Answer("Energy", "Not assessed", "No propulsion or voyage was specified.")


def _resistance(prediction: Prediction, design: Prediction) -> Answer:
    case, curve = design.case, design.resistance
    unit, size = unit_for(prediction.resistance.total.max(), "N")  # That of the tables.
    held = "free to sink and trim" if calls.is_free(keys_of(case)) else "held as it floats at rest"
    remark = f"In calm water, {held}, by {design.method.title}."
    remark += f" Wave resistance is {curve.wave[0] / curve.total[0]:.0%} of it." if curve.total[0] else ""
    if any(note.code in ("held-fixed", "squat-left-out") for note in prediction.notes):
        remark += " Sinkage and trim may add more than the band: see the notes."
    if towed := towed_of(case):
        remark += f" It is calibrated to a towing test of {towed.case.name}."
    return Answer("Resistance", rounded(curve.total[0] / size, unit, curve.uncertainty[0] / size), remark)


def _power(prediction: Prediction, design: Prediction) -> Iterator[Answer]:
    case, curve = design.case, design.resistance
    unit, size = _power_unit(prediction)
    speed = curve.speed[0]
    effective = rounded(curve.effective_power[0] / size, unit, curve.uncertainty[0] * speed / size)
    if not design.power:
        reason = "No propulsive efficiency was given, so the power of the engines is not estimated."
        reason = "The propeller cannot give the thrust for it." if prediction.power else reason
        yield Answer("Effective power", effective, f"This is resistance times speed. {reason}")
        return

    power = design.power.installed[0]
    lower, upper = (_power_at_edge(design, edge)[0] for edge in (-1, 1))
    band = np.nanmax([0, power - lower, upper - power])
    margin = calls.propulsion_keywords(keys_of(case))["sea_margin"]
    remark = f"In calm water, with {f'a sea margin of {100 * margin:g} %' if margin else 'no sea margin'}. "
    remark += f"The effective power is {effective}. The uncertainty is that of the resistance alone."
    if np.isnan(upper):
        remark += " At the top of that band the propeller cannot give the thrust."
    if installed := calls.installed_power(keys_of(case)):
        verdict = "is enough" if upper <= installed else "may not be enough" if power <= installed else "is NOT enough"
        remark += f" The installed {rounded(installed / size, unit)} {verdict}."
    yield Answer("Engine power", rounded(power / size, unit, band / size), remark)

    if not has_voyage(case):
        way, distance = ("kilometre", 1000) if speed_unit(case).key == "speed" else ("nautical mile", NAUTICAL_MILE)
        hours = distance / speed / 3600
        unit, size = ("kWh", 1000) if power * hours >= 1000 else ("Wh", 1)
        remark = "At that engine power, with no hotel load. No voyage was specified."
        yield Answer(f"Energy per {way}", rounded(power * hours / size, unit, band * hours / size), remark)


def _power_unit(prediction: Prediction) -> tuple[str, float]:
    """Return the unit of the table of powers, and its size."""
    return unit_for(max(np.nanmax(each) for each in table.powers(prediction).values()), "W")


def _power_at_edge(prediction: Prediction, edge: int) -> Floats:
    """Return the engines' power at the top (1) or the bottom (-1) of the resistance's band, W, or NaN for none."""
    curve = prediction.resistance
    with contextlib.suppress(InputError):
        return plain(calls.power_for(keys_of(prediction.case), curve, edge * curve.uncertainty, partial=True).installed)
    return np.full(curve.speed.shape, np.nan)


def _speed_at_top_of_band(smooth: Prediction, installed_power: float) -> str:
    """Say how far the speed falls if the resistance is as high as its uncertainty allows."""
    speeds, needed, unit = smooth.resistance.speed, _power_at_edge(smooth, 1), speed_unit(smooth.case)
    beyond = np.flatnonzero(~(needed < installed_power))
    if not len(beyond):
        return ""
    first = beyond[0]
    if first and np.isfinite(needed[first]):
        between = slice(first - 1, first + 1)
        speed, words = np.interp(installed_power, needed[between], speeds[between]), "about"
    else:
        speed, words = speeds[first], "under"
    return f" With the resistance at the top of its band, it is {words} {unit.named(f'{speed / unit.size:#.3g}')}."
