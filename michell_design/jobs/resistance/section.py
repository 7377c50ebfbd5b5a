"""The report's sections on resistance and power: curves, tables, propulsors, cross-check and methods."""

import contextlib
import inspect
import math
from collections.abc import Iterator

import numpy as np

from empirical import Appendage, total_resistance
from empirical.methods import DEFAULT_METHOD
from empirical.resistance.allowance import ROUGHNESS_HEIGHT
from empirical.resistance.total import at_speeds
from michell import InputError
from michell_design.cases import Keys, calls
from michell_design.cases.case import keys_of, resistance_of, towed_of
from michell_design.jobs.propeller.table import describe_propulsor, describe_working, working_columns
from michell_design.jobs.resistance import table
from michell_design.jobs.resistance.plot import (
    Plot,
    draw_coefficients,
    draw_differences,
    draw_efficiency,
    draw_load,
    draw_parts,
    draw_power,
    draw_waves,
    plot_row,
)
from michell_design.jobs.resistance.study import PART_NAMES, Prediction
from michell_design.output.sections import Answer, Block, Paragraph, Picture, Section, Table, marked_at
from michell_design.output.speed_units import SpeedUnit, speed_unit
from michell_design.output.wording import worded

_FINS = "The fins have friction with a form factor, and the drag induced by their lift (Whicker and Fehlner 1958)."
_LINES = {
    "ittc57": "The ITTC-57 line",
    "prandtl-schlichting": "The Prandtl-Schlichting line",
    "katsui": "The flat-plate line of Katsui and others (2005)",
}
_BOTTOM, _WALLS = "over the bottom after Raven (2016)", "with the return flow after Schijf (1949)"


def at_speed(prediction: Prediction, speed: float) -> Prediction:
    """Return the results at one speed, m/s. They have no power if the propeller cannot give the thrust there."""
    case, curve = prediction.case, prediction.resistance
    is_there = np.asarray(np.isclose(curve.speed, speed))
    resistance = at_speeds(curve, is_there) if is_there.any() else resistance_of(case, [speed])
    power = None
    if prediction.power:
        with contextlib.suppress(InputError):
            power = calls.power_for(keys_of(case), resistance)
    return Prediction(case, resistance, power, warnings=() if is_there.any() else (power or resistance).warnings)


def section(prediction: Prediction, speed: float) -> Section:
    """Return the curves and the tables of resistance and power, with the design speed marked, m/s."""
    waves = (
        "the wave resistance by wave system"
        if prediction.interference is None
        else "the interference factor, which is below 1 where the hulls' waves cancel"
    )
    if prediction.method is not DEFAULT_METHOD:
        waves = f"the wave resistance by {prediction.method.title} beside that of {DEFAULT_METHOD.title}"
    return Section(
        [
            Paragraph(
                "All values are for calm water. Where the design speed falls among them, a dash-dotted vertical line "
                "marks it in the figures, and a bold row in the tables."
            ),
            _picture(prediction, speed, "The parts of the resistance, stacked.", draw_parts),
            Table.of(
                table.breakdown_columns(prediction),
                "Resistance. Parts that are zero at every speed are left out. " + table.describe_band(prediction),
            ),
            _picture(prediction, speed, "Power against speed.", draw_power),
            Table.of(table.power_columns(prediction), "Coefficients of total and wave resistance, and power."),
            _picture(
                prediction,
                speed,
                f"Coefficients on the wetted area at rest, and {waves}.",
                draw_coefficients,
                draw_waves,
            ),
        ]
    )


def propulsor_section(prediction: Prediction, speed: float) -> Section:
    """Return how the propellers or the waterjets work. The section is empty if the case has none."""
    if not (driven := calls.propulsor(keys_of(prediction.case))):
        return Section([])
    working = prediction.power
    with contextlib.suppress(InputError):  # The first page says why the design speed has no result.
        working = at_speed(prediction, speed).power or working
    return Section(
        [
            Paragraph(" ".join([describe_propulsor(driven), *map(worded, describe_working(working))])),
            _picture(prediction, speed, "The propulsors against speed.", draw_efficiency, draw_load),
            Table.of(working_columns(prediction.power, speed_unit(prediction.case)), "Each propulsor's working point."),
        ],
    )


def _picture(prediction: Prediction, speed: float, caption: str, *plots: Plot) -> Picture:
    return Picture.of(marked_at(plot_row(prediction, *plots), speed_unit(prediction.case), speed), caption)


def cross_check_section(prediction: Prediction, speed: float) -> Section:
    """Return the resistance beside the systematic series. The section is empty if no series suits the vessel."""
    if not (columns := table.comparison_columns(prediction)):
        return Section([])
    introduction = (
        "Each series sums up towing tests by a few main dimensions, and so is an independent check on the total "
        "without appendages and air."
    )
    differences = " ".join(table.describe_differences(prediction))
    blocks: list[Block] = [
        Paragraph(" ".join([introduction, *table.describe_sources(prediction.series)])),
        Paragraph(differences or "Each lies within the band wherever it holds."),
        _picture(prediction, speed, "How far each series lies from the bare hull's total.", draw_differences),
        Table.of(columns, table.TERMS),
    ]
    if limits := [[worded(sentence)] for sentence in table.describe_limits(prediction.series)]:
        blocks.append(Table(["Where a series gives nothing"], limits, labels=1))
    remark = f"Published series of towing tests give independent estimates. {differences}"
    return Section(blocks, answers=[Answer("Cross-check", "Differs", remark)] if differences else [])


def methods_section(prediction: Prediction) -> Section:
    """Return how each number was computed, with the values that were used."""
    defaults = {name: parameter.default for name, parameter in inspect.signature(total_resistance).parameters.items()}
    used = defaults | calls.resistance_keywords(keys_of(prediction.case))
    parts = _parts(prediction, used)
    parts |= {part: f"Given as {force:g} N." for part, force in (used["overrides"] or {}).items()}
    rows = [("Water", _water(prediction)), *((PART_NAMES[part], text) for part, text in parts.items())]
    if towed_of(prediction.case):
        rows.append(
            ("Calibration", "The viscous parts, the waves and the transom carry the factors under Calibration.")
        )
    held = "free to sink and trim" if calls.is_free(keys_of(prediction.case)) else "held as it floats at rest"
    return Section(
        [
            Paragraph(f"The vessel is {held}. {prediction.method.caveat}"),
            Table(["Item", "Method and values"], [*rows, *_power(prediction)], labels=2),
        ],
    )


def _water(prediction: Prediction) -> str:
    water = prediction.case.water
    depth = "Deep" if water.depth is None else f"{water.depth:g} m deep"
    width = "open" if water.width is None else f"{water.width:g} m wide"
    critical = math.sqrt(water.gravity * (water.depth or 0))
    shallow = f" The critical speed is {speed_unit(prediction.case).text(critical)}." if critical else ""
    rises = [text for size, text in ((water.depth, _BOTTOM), (water.width, _WALLS)) if size]
    confined = ""
    if rises:
        squat = "included" if calls.is_free(keys_of(prediction.case)) else "left to the running attitude"
        confined = f" The waves are those of this water. Viscous drag rises {' and '.join(rises)}. Squat is {squat}."
    return (
        f"{depth} and {width}.{shallow} Density {water.density:.1f} kg/m³, kinematic viscosity "
        f"{1e6 * water.viscosity:.4g} mm²/s, gravity {water.gravity:g} m/s².{confined}"
    )


def _parts(prediction: Prediction, used: Keys) -> dict[str, str]:
    """Describe how each part of the resistance was computed. `used` has all keywords of `total_resistance`."""
    curve, hulls = prediction.resistance, prediction.case.vessel.hulls
    corrected = used["real_fluid"] and any(hull.kind == "hull" for hull in hulls)
    factors = dict.fromkeys(
        f"{factor:.3f} ({hull.name or hull.kind})" for hull, factor in zip(hulls, curve.form_factors, strict=True)
    )
    origin = (
        "estimated for a hull after Gross and Watanabe (1972), and for a strut or pontoon after Hoerner (1965)"
        + (", with terms for hulls side by side and for small models" if corrected and len(hulls) > 1 else "")
        if used["form_factor"] is None
        else "as given"
    )
    appendages = "; ".join(map(_appendage, used["appendages"]))
    fins = _FINS if keys_of(prediction.case).get("fins") else ""
    return {
        "wave": _waves(prediction, used, corrected),
        "friction": f"{_LINES[used['friction_line']]}, for each body at its own length and wetted area.",
        "viscous_pressure": f"k times each body's friction, with k = {', '.join(factors)}, {origin}.",
        "roughness": _allowance(used),
        "transom": "The hydrostatic pressure that an open transom loses as it runs dry, after Doctors (2007)"
        + (", at a rate fitted to towing tests." if used["real_fluid"] else ".")
        if curve.transom.any()
        else "None: no open transom is immersed.",
        "spray": _spray(prediction, used),
        "appendage": (f"Friction with a form factor: {appendages}. {fins}" if appendages else fins).strip()
        or "None were given.",
        "air": f"A coefficient of {used['air_drag_coefficient']:g} on {used['frontal_area']:g} m², in still air of "
        f"{used['air_density']:g} kg/m³."
        if used["frontal_area"]
        else "None: no frontal area was given.",
    }


def _waves(prediction: Prediction, used: Keys, corrected: bool) -> str:
    """Describe the flow method, with its settings and the error of its numerics."""
    method, sentences = prediction.method, []
    if method.has_panels:
        sentences += [f"The panels have a fineness of {used['fineness']:g}.", table.describe_panel_error(prediction)]
    if method is DEFAULT_METHOD:  # The result's `waves` are then those that its total uses.
        waves = prediction.resistance.waves
        if any(hull.slender for hull in prediction.case.vessel.hulls):
            sentences.append("Slender-body theory is used where the case asks for it.")
        if corrected:
            sentences.append("A hull's waves are corrected for a real fluid, as fitted to towing tests.")
        error = waves.error.max() / (waves.resistance.max() or 1)
        sentences.append(f"The integral's estimated error is {error:.0e} of the greatest wave resistance.")
    return " ".join([method.description, *sentences])


def _appendage(item: Appendage) -> str:
    basis = "on the ship's friction coefficient (Holtrop and Mennen 1982)" if item.kind else f"{item.length:g} m long"
    return f"{item.name or item.kind or 'unnamed'}, {item.wetted_area:g} m², {basis}, k = {item.form_factor:g}"


def _allowance(used: Keys) -> str:
    if used["correlation_allowance"] != "ittc78":
        return f"A correlation allowance of {used['correlation_allowance']:g}."
    height = ROUGHNESS_HEIGHT if used["roughness_height"] is None else used["roughness_height"]
    return f"The roughness and correlation allowances of the ITTC (1978), for a roughness of {1e6 * height:g} µm."


def _spray(prediction: Prediction, used: Keys) -> str:
    kinds, sentences = {hull.kind for hull in prediction.case.vessel.hulls}, []
    if used["real_fluid"] and "hull" in kinds:
        sentences.append("The friction of the running wetted area that a fast hull adds, as fitted to towing tests.")
    if "strut" in kinds:
        sentences.append(
            f"A coefficient of {used['spray_coefficient']:g} on each strut's thickness squared (Hoerner 1965), "
            "eased in at high speed."
        )
    return " ".join(sentences) or "None."


def _power(prediction: Prediction) -> Iterator[tuple[str, str]]:
    yield "Effective power", "Total resistance times speed."
    if prediction.power:
        used = calls.propulsion_keywords(keys_of(prediction.case))
        unit = speed_unit(prediction.case)
        if "propulsor" in used:
            yield "Delivered power", describe_propulsor(used["propulsor"])
        else:
            efficiency = _efficiency(used["propulsive_efficiency"], unit)
            yield "Delivered power", f"With a propulsive efficiency of {efficiency}."
        yield (
            "Installed power",
            f"With a sea margin of {100 * used['sea_margin']:g} %, and a transmission efficiency of "
            f"{_efficiency(used['transmission_efficiency'], unit)}.",
        )


def _efficiency(given: float | dict[float, float], unit: SpeedUnit) -> str:
    if isinstance(given, dict):
        return ", ".join(f"{value:g} at {unit.text(speed)}" for speed, value in sorted(given.items()))
    return f"{given:g}"
