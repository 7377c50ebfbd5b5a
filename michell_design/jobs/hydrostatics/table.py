"""A vessel's hydrostatics, as a table and for JSON."""

from collections.abc import Callable, Iterable
from operator import attrgetter

from michell import Hull, Hydrostatics
from michell.base import with_codes
from michell_design.cases.case import Case
from michell_design.output.columns import decimals_for


def hydrostatics_record(case: Case) -> dict[str, object]:
    """Return the hydrostatics of the vessel and of each body, ready for `json.dumps`."""
    whole = case.vessel.hydrostatics
    return {
        "name": case.name,
        **whole.to_dict(),
        "mass": case.water.density * whole.volume,
        "bodies": [{"name": hull.name, "kind": hull.kind, **hull.hydrostatics.to_dict()} for hull in case.vessel.hulls],
        **with_codes(notes=case.notes, warnings=case.warnings),
    }


def particulars(case: Case, bodies: Iterable[tuple[str, Hull]]) -> tuple[list[str], list[list[str]]]:
    """Return the headings and the rows. A row has a label, a unit and the whole vessel's value.

    If the vessel has several bodies, a column follows for each of `bodies`, which are pairs of a heading and a hull.
    """
    whole = case.vessel.hydrostatics
    columns = [("Vessel", whole)]
    if len(case.vessel.hulls) > 1:
        columns += [(title, hull.hydrostatics) for title, hull in bodies]
    rows = []
    unit, kilograms = ("t", 1000) if case.water.density * whole.volume >= 1000 else ("kg", 1)

    def add(label: str, unit: str, measure: Callable[[Hydrostatics], float | None], decimals: int = -1) -> None:
        values = [measure(part) for _, part in columns]
        places = decimals if decimals >= 0 else decimals_for(max(abs(value or 0) for value in values))
        rows.append([label, unit, *("-" if value is None else f"{value:z.{places}f}" for value in values)])

    position = decimals_for(whole.length)
    add("Wetted length", "m", attrgetter("length"))
    add("Beam", "m", attrgetter("beam"))
    add("Draft", "m", attrgetter("draft"))
    add("Volume", "m^3", attrgetter("volume"))
    add("Mass", unit, lambda part: case.water.density * part.volume / kilograms)
    add("Wetted area", "m^2", attrgetter("wetted_area"))
    add("Waterplane area", "m^2", attrgetter("waterplane_area"))
    add("Transom area", "m^2", attrgetter("transom_area"))
    add("Centre of buoyancy, x", "m", lambda part: part.centre_of_buoyancy[0], position)
    add("Centre of buoyancy, y", "m", lambda part: part.centre_of_buoyancy[1], position)
    add("Centre of buoyancy, z", "m", lambda part: part.centre_of_buoyancy[2], position)
    add("Centre of flotation, x", "m", lambda part: (part.centre_of_flotation or [None])[0], position)
    add("Longitudinal inertia", "m^4", attrgetter("longitudinal_inertia"))
    add("Transverse inertia", "m^4", attrgetter("transverse_inertia"))
    for name in ("block", "prismatic", "midship", "waterplane"):
        add(f"{name.capitalize()} coefficient", "", attrgetter(f"{name}_coefficient"), 3)
    add("Half-angle of entrance", "deg", attrgetter("entrance_half_angle_deg"), 1)
    return ["", "", *(heading for heading, _ in columns)], rows
