"""The report's section that compares a fast monohull's form with the form that is advised for its speed."""

from empirical.series.form_coefficients import COMPARED, check_form
from michell.base import unwarned
from michell_design.cases.case import Case
from michell_design.output.sections import Paragraph, Section, Table
from michell_design.output.speed_units import speed_unit


def section(case: Case, speed: float) -> Section:
    """Return the comparison at the design speed, m/s. The section is empty where the advice does not hold."""
    hull, *others = case.vessel.hulls
    if others or hull.kind != "hull" or not hull.hydrostatics.waterplane_area:
        return Section([])
    check = unwarned(check_form)(hull, speed, case.water)
    if check.warnings:  # The advice is for other speeds.
        return Section([])

    rows = []
    for field, words, range_field in COMPARED:
        values = getattr(hull.hydrostatics, field), *getattr(check.advice, range_field)
        label, decimals = (f"{words}, deg", 1) if field.endswith("_deg") else (words, 3)
        rows.append([label.capitalize(), *(f"{value:.{decimals}f}" for value in values)])
    verdict = " ".join(check.departures) or "This hull lies within all the ranges."
    text = (
        f"Kanifolskyi and Konotopets (2014) advise these ranges for {speed_unit(case).text(speed)}, which is a "
        f"volume Froude number of {check.advice.volume_froude:.2f}. {verdict}"
    )
    return Section([Paragraph(text), Table(["Quantity", "This hull", "From", "To"], rows, labels=1)])
