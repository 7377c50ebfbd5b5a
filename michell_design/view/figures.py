"""The headline figures, the warnings, the notes and the hydrostatics of a state, as text."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from michell.base import PerSpeed
from michell_design.cases.seaway import worst_for_people
from michell_design.jobs.hydrostatics.table import particulars
from michell_design.jobs.resistance.study import Prediction
from michell_design.output.columns import unit_for
from michell_design.output.text import printable
from michell_design.view.controls import page_unit
from michell_design.view.design import Design
from michell_design.view.frame import Frame
from michell_design.view.numbers import rounded
from michell_design.view.panels import Panels
from michell_design.view.sea import InSea
from michell_design.view.state import State
from michell_design.view.wording import PANELS_BUTTON, sentences

_DASH = "\N{EN DASH}"
# These differ from the controls of like names when the vessel is trimmed. A dome or a trimmed end may be deeper still.
_ROW_NAMES = {"Draft": "Draft over the middle third", "Mass": "Displacement"}


class Quantity(NamedTuple):
    """What a chart or a figure on the page shows."""

    name: str
    unit: str
    of: Callable[[Prediction], PerSpeed]


TOTAL = Quantity("Total resistance", "N", lambda found: found.resistance.total)
WAVES = Quantity("Wave resistance", "N", lambda found: found.resistance.wave)


class Figure(NamedTuple):
    """One headline: a value with its unit, and a second line below it."""

    key: str
    name: str
    value: str
    detail: str = ""


def panels_of(state: State) -> Panels | None:
    """Return what the panels have found, if that is for the design on the page."""
    return state.panels if state.panels and state.frame and state.panels.design is state.frame.design else None


def power_of(frame: Frame) -> Quantity:
    """Return the installed power if each design has it at the marked speed, and else the effective power."""
    compared = frame.compared
    marked = [frame.here, *([compared.here] if compared and compared.here else [])]
    curves = [frame.curves, *([compared.curves] if compared and compared.curves else [])]
    if all(each.power for each in curves) and not any(np.ma.is_masked(_installed(each)) for each in marked):
        return Quantity("Installed power", "W", _installed)
    return Quantity("Effective power", "W", lambda found: found.resistance.effective_power)


def figures_of(frame: Frame, panels: Panels | None) -> list[Figure]:
    """Return the figures at the marked speed."""
    unit, pinned = page_unit(frame.design.case), frame.compared.here if frame.compared else None
    figures = [Figure("speed", "Speed", unit.text(frame.speed), f"Froude number {frame.froude:.3f}")]
    for key, quantity in {"total": TOTAL, "waves": WAVES, "power": power_of(frame)}.items():
        change = _change(quantity, frame.here, pinned, "pinned")
        figures.append(Figure(key, quantity.name, _amount(quantity, frame.here), change))
    if attitude := frame.attitude:
        figures.append(Figure("sinkage", "Sinkage", f"{attitude.sinkage:z.3f} m", "positive down"))
        figures.append(Figure("trim", "Trim", f"{attitude.trim_deg:z.2f}°", "positive bow up"))
    else:
        figures.append(Figure("sinkage", "Sinkage and trim", _DASH, "held fixed"))
    if panels and (point := panels.at(frame.speed)):
        change = _change(TOTAL, point, frame.here, "thin-ship")
        figures.append(Figure("panels", "Total by panels", _amount(TOTAL, point), change))
    elif panels:
        is_coming = panels.is_running and frame.speed in panels.speeds[panels.done :]
        figures.append(Figure("panels", "Total by panels", _DASH, "solving" if is_coming else "none at this speed"))
    return figures


def sea_figures(frame: Frame) -> list[Figure]:
    """Return the figures in the sea, if the vessel is in one."""
    return list(_in_sea(frame, frame.sea)) if frame.sea else []


def warnings_of(state: State) -> list[str]:
    """Return the warnings of the design, then those of the panels and of the pinned design under their names."""
    if (frame := state.frame) is None:
        return []
    source = frame.design.source
    own = sentences(frame.warnings, source)
    by_panels = sentences(panels.warnings, source) if (panels := panels_of(state)) else []
    name, compared = printable(state.pin.name) if state.pin else "", frame.compared
    pinned = sentences(compared.warnings, compared.design.source) if compared and name else []
    return [
        *(f"Both designs: {text}" if text in pinned else text for text in own),
        *(f"Panels: {text}" for text in by_panels if text not in own),
        *(f"{name}: {text}" for text in pinned if text not in own),
    ]


def notes_of(frame: Frame) -> list[str]:
    """Return what was assumed."""
    source = frame.design.source
    replaced = f'The file asks for {source.slow_method}, which is too slow to follow a slider. Press "{PANELS_BUTTON}".'
    return [replaced] * bool(source.slow_method) + sentences(frame.notes, source)


def hydrostatics_of(frame: Frame) -> list[list[str]]:
    """Return the whole vessel's at rest: a row of headings, and a row for each measure."""
    rows = [row[:3] for row in _particulars(frame.design)]
    table = [["At rest", "Now"]]
    for name, unit, value in rows:
        name = _ROW_NAMES.get(name, name)
        shown = unit.replace("^2", "²").replace("^3", "³").replace("^4", "⁴")
        table.append([f"{name}, {shown}" if unit else name, value])
    if frame.compared:
        table[0].append("Pinned")
        for line, row, old in zip(table[1:], rows, _particulars(frame.compared.design), strict=True):
            line.append(old[2] if old[1] == row[1] else f"{old[2]} {old[1]}")
    return table


def _particulars(design: Design) -> list[list[str]]:
    return particulars(dataclasses.replace(design.case, vessel=design.at_rest), ())[1]


def _installed(found: Prediction) -> PerSpeed:
    assert found.power is not None
    return found.power.installed


def _amount(quantity: Quantity, found: Prediction) -> str:
    value = float(quantity.of(found)[0])
    unit, size = unit_for(value, quantity.unit)
    return f"{rounded(value / size)} {unit}"


def _change(quantity: Quantity, found: Prediction, other: Prediction | None, name: str) -> str:
    old = float(quantity.of(other)[0]) if other else 0.0
    return f"{100 * (float(quantity.of(found)[0]) / old - 1):+z.1f} % on {name}" if old else ""


def _in_sea(frame: Frame, sea: InSea) -> Iterator[Figure]:
    held, response = sea.held, sea.held.response
    limit = str(held.limit).removesuffix("_deg").replace("_", " ")
    acceleration, sickness = map(float, worst_for_people(response))
    speed = page_unit(frame.design.case).text(float(held.speed))
    yield Figure(
        "held", "Speed held", speed, f"limited by {limit}" if held.speed else f"no speed meets the {limit} limit"
    )
    yield Figure("sickness", "Seasickness", f"{sickness:.1f} %", "in two hours")
    planes = any(note.code == "planing-in-waves" for note in held.notes)
    measure = "mean peak if planing" if planes else "vertical, RMS"
    yield Figure("acceleration", "Acceleration", f"{acceleration:.2f} m/s²", measure)
    yield Figure("heave", "Heave", f"{response.heave:.2f} m", "RMS")
    yield Figure("pitch", "Pitch", f"{response.pitch_deg:.2f}°", "RMS")
    yield Figure("roll", "Roll", f"{response.roll_deg:.2f}°", "RMS")
