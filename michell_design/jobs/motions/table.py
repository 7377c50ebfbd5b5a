"""The response to regular waves, as columns."""

import itertools
import math

import numpy as np
from scipy.special import sindg

from michell import KNOT, Finding
from michell.base import Floats
from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.motions.study import ROTATIONS, MotionStudy, is_symmetric
from michell_design.output.columns import Column, decimals_for, unit_for
from michell_design.output.speed_units import speed_column, speed_unit
from seakeeping.motions.response import MODES

MAIN_RESULTS = ("heave", "roll", "pitch", "added_resistance")
SCALES = "Motions are amplitudes, over the wave's amplitude or slope. A heading of 180 degrees is a head sea."
NEGLIGIBLE = 5e-4
"""A result under this, in the unit that it is shown in, has no peak to speak of."""

# With more speeds and headings than this, only their peaks are printed.
_MOST_TABLES = 8
_SEAS = {0: "following", 90: "beam", 180: "head", 270: "beam"}


def title_of(study: MotionStudy) -> str:
    """Return a heading that names the vessel and the method."""
    keys = keys_of(study.case)
    method, fineness = calls.motion_method(keys), calls.motion_keywords(keys)["fineness"]
    return f"Motions of {study.case.name}, by {method.title}" + (f" at fineness {fineness:g}" if method.is_slow else "")


def describe_loading(study: MotionStudy) -> list[str]:
    """Say how the vessel is loaded, and what natural periods that gives it."""
    response = study.response
    (x, z), (roll, pitch, yaw), periods = response.centre_of_mass, response.gyradii, response.natural_periods
    mass = f"{response.mass / 1000:,.1f} t" if response.mass >= 10_000 else f"{response.mass:.5g} kg"
    of_roll = "none in roll" if periods.roll is None else f"{periods.roll:.2f} s in roll"
    return [
        f"Mass: {mass} at x = {x:z.3f} m and z = {z:z.3f} m",
        f"Radii of gyration: {roll:.3g} m in roll, {pitch:.3g} m in pitch, {yaw:.3g} m in yaw",
        f"Natural periods at rest: {periods.heave:.2f} s in heave, {of_roll}, {periods.pitch:.2f} s in pitch",
    ]


def describe_heading(heading_deg: float) -> str:
    """Write a heading with the name of its sea, as in "135 degrees (bow sea)"."""
    angle = heading_deg % 360
    name = _SEAS.get(int(angle)) if angle.is_integer() else None
    return f"{heading_deg:g} degrees ({name or ('bow' if 90 < angle < 270 else 'quartering')} sea)"


def shown_results(study: MotionStudy, heading_deg: Floats) -> list[str]:
    """Return the names of the results to show. Waves along the axis of a symmetric vessel leave out three motions."""
    is_lateral = sindg(heading_deg).any() or not is_symmetric(study.loaded.vessel)
    return [*(MODES if is_lateral else ("surge", "heave", "pitch")), "added_resistance"]


def scale_of(study: MotionStudy, name: str, *, of_peaks: bool = False) -> tuple[str, float]:
    """Return the unit in which a result's curves or peaks are shown, and that unit's size."""
    if name == "added_resistance":
        return unit_for(float(np.abs(study.response.added_resistance).max()), "N/m^2")
    return ("deg/m" if of_peaks else "/slope") if name in ROTATIONS else "m/m", 1.0


def label_of(name: str) -> str:
    """Return a result's name as a heading."""
    return name.replace("_", " ").capitalize()


def motion_tables(study: MotionStudy) -> list[tuple[str, list[Column]]]:
    """Return captioned tables: one for each speed and heading if they are few, and their peaks if they are several."""
    pairs = list(itertools.product(range(study.response.speed.size), range(study.response.heading_deg.size)))
    tables = [_curve_table(study, *pair) for pair in pairs] if len(pairs) <= _MOST_TABLES else []
    return tables + ([_peak_table(study)] if len(pairs) > 1 else [])


def closing_sentences(study: MotionStudy) -> list[str]:
    """Say how to get the curves that `motion_tables` leaves out."""
    speeds, headings, wavelengths = study.response.added_resistance.shape
    template = "For the whole curves, give at most {most} pairs of speed and heading, or `format='csv'`."
    is_cut = speeds * headings > _MOST_TABLES and wavelengths > 1
    return [Finding("peaks-only", template, most=_MOST_TABLES)] if is_cut else []


def csv_columns(study: MotionStudy) -> dict[str, list[float | None]]:
    """Return a row for each speed, heading and wavelength, with each motion's amplitude and phase."""
    response, record = study.response, study.response.to_dict()
    speed, heading_deg = response.speed[:, None, None], response.heading_deg[:, None]
    columns = {"speed": speed, "knots": speed / KNOT, "heading_deg": heading_deg, "wavelength": response.wavelength}
    columns |= {"wave_period": study.wave_period, "frequency": response.frequency}
    columns["encounter_frequency"] = response.encounter_frequency
    for mode in MODES:
        columns[mode], columns[f"{mode}_phase_deg"] = record[mode]["amplitude"], record[mode]["phase_deg"]
    columns["added_resistance"] = response.added_resistance
    shape = response.added_resistance.shape
    return {name: np.broadcast_to(values, shape).ravel().tolist() for name, values in columns.items()}


def _curve_table(study: MotionStudy, speed: int, heading: int) -> tuple[str, list[Column]]:
    response = study.response
    heading_deg, metres_a_second = response.heading_deg[heading], response.speed[speed]
    froude = metres_a_second / math.sqrt(study.case.water.gravity * study.length)
    columns = [
        _wavelength_column("Wavelength", response.wavelength, study),
        Column("Over", "length", (response.wavelength / study.length).tolist(), ".2f"),
        Column("Period", "s", study.wave_period.tolist(), ".2f"),
        Column("Encounter", "rad/s", response.encounter_frequency[speed, heading].tolist(), "z.3f"),
        *(
            _result_column(study, name, study.curves(name)[speed, heading])
            for name in shown_results(study, heading_deg)
        ),
    ]
    at = speed_unit(study.case).beside_froude(metres_a_second, froude)
    return f"At {at}, heading {describe_heading(heading_deg)}.", columns


def _peak_table(study: MotionStudy) -> tuple[str, list[Column]]:
    response = study.response
    speeds, headings = (each.ravel() for each in np.meshgrid(response.speed, response.heading_deg, indexing="ij"))
    columns = [speed_column(speed_unit(study.case), speeds), Column("Heading", "degrees", headings.tolist(), ".4g")]
    for name in filter(shown_results(study, response.heading_deg).__contains__, MAIN_RESULTS):
        peaks, wavelengths = map(np.ravel, study.peaks(name))
        columns.append(_result_column(study, name, peaks, of_peaks=True))
        if response.wavelength.size > 1:
            is_felt = np.abs(peaks) > NEGLIGIBLE * scale_of(study, name)[1]
            columns.append(_wavelength_column("at", np.where(is_felt, wavelengths, np.nan), study))
    if response.wavelength.size == 1:
        return f"In waves {response.wavelength[0]:.4g} m long.", columns
    caption = (
        f"The peaks in waves from {response.wavelength.min():.4g} to {response.wavelength.max():.4g} m long, "
        "each with its wavelength."
    )
    return caption, columns


def _wavelength_column(heading: str, wavelengths: Floats, study: MotionStudy) -> Column:
    return Column(heading, "m", wavelengths.tolist(), f".{max(decimals_for(study.length) - 2, 1)}f")


def _result_column(study: MotionStudy, name: str, values: Floats, *, of_peaks: bool = False) -> Column:
    unit, size = scale_of(study, name, of_peaks=of_peaks)
    largest = float(np.abs(study.response.added_resistance).max())
    decimals = max(decimals_for(largest / size) - 1, 0) if name == "added_resistance" else 3
    return Column(label_of(name), unit, (values / size).tolist(), f"z.{decimals}f")
