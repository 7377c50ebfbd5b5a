"""The report's section on the vessel at rest."""

from michell_design.cases.case import Case
from michell_design.jobs.hydrostatics.plot import like_bodies, plot_lines
from michell_design.jobs.hydrostatics.table import particulars
from michell_design.output.sections import Picture, Section, Table
from michell_design.output.text import shortened

_UNITS = {"m^2": "m²", "m^3": "m³", "m^4": "m⁴"}
_BODIES_A_TABLE = 5


def section(case: Case) -> Section:
    """Return the table of particulars and the lines plan."""
    bodies = []
    for first, *others in like_bodies(case.vessel.hulls):
        count = f", one of {len(others) + 1}" if others else ""
        bodies.append((f"{shortened(first.name, 16) or first.kind.capitalize()}\n{first.kind}{count}", first))

    tables = []
    for start in range(0, len(bodies), _BODIES_A_TABLE):
        headings, rows = particulars(case, bodies[start : start + _BODIES_A_TABLE])
        cells = [[label, _UNITS.get(unit, unit), *values] for label, unit, *values in rows]
        tables.append(Table(["Quantity", "Unit", *headings[2:]], cells, 2, "At rest, with z = 0 at the waterline."))
    drawing = Picture.of(plot_lines(case, captioned=False), "The vessel as it was computed, floating at rest.")
    return Section([*tables, drawing])
