"""The computed answer in words, tables and CSV: the speed held, the motions, and the comfort at each point."""

import dataclasses
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from michell.base import Floats
from michell_design.cases.case import keys_of
from michell_design.jobs.speed_loss.answers import Answers, Computed
from michell_design.output.columns import Column, as_text
from michell_design.output.speed_units import speed_column
from michell_design.output.text import shortened
from seakeeping import PointResponse, SustainedSpeed

# Each limit's name in a sentence, and its unit.
_LIMITS = {
    "power": ("power", ""),
    "torque": ("torque", ""),
    "thrust": ("thrust", ""),
    "vertical_acceleration": ("vertical acceleration", "m/s^2"),
    "lateral_acceleration": ("lateral acceleration", "m/s^2"),
    "sickness_incidence": ("sickness", "%"),
    "bow_acceleration": ("bow acceleration", "m/s^2"),
    "roll_deg": ("roll", "degrees"),
    "slam_probability": ("slamming", "of the waves"),
    "slams_per_hour": ("slams", "an hour"),
    "wetting_probability": ("deck wetness", "of the waves"),
    "clearance": ("clearance", ""),
}
_HEADINGS: dict[float, str] = {
    180: "head seas",
    90: "beam seas from starboard",
    270: "beam seas from port",
    0: "following seas",
}
# The CSV has the worst of the points: the column, the kind of point, and the field of its response.
_WORST = (
    ("vertical_acceleration", "people", "vertical_acceleration"),
    ("lateral_acceleration", "people", "lateral_acceleration"),
    ("sickness_incidence", "people", "sickness_incidence"),
    ("sickness_dose", "people", "sickness_dose"),
    ("bow_acceleration", "bow", "vertical_acceleration"),
    ("most_slams_per_hour", "slam", "slams_per_hour"),
    ("most_wettings_per_hour", "deck", "wettings_per_hour"),
)


class Rows(NamedTuple):
    """A table under its caption."""

    caption: str
    headings: list[str]
    rows: list[tuple[str, ...]]


def limit_names(held: SustainedSpeed) -> list[str]:
    """Return the limit that binds in each sea, with its point."""
    return [
        _LIMITS[limit][0] + (f" ({shortened(point, 30)})" if point and not limit.startswith(point) else "")
        for limit, point in zip(held.limit.tolist(), held.limit_point.tolist(), strict=True)
    ]


def describe_seas(computed: Computed, *, heading: bool = True) -> str:
    """Return the kind of sea, as in "long-crested head seas, JONSWAP spectrum"."""
    sea = computed.held.seas[0]
    way = _HEADINGS.get(sea.heading_deg % 360, f"seas at {sea.heading_deg:g} degrees")
    crests = "long-crested" if sea.spreading is None else f"short-crested (cos^{sea.spreading:g})"
    spectrum = "JONSWAP" if sea.spectrum == "jonswap" else "Bretschneider"
    return f"{crests} {way if heading else 'seas'}, {spectrum} spectrum"


def basis_lines(answers: Answers, computed: Computed) -> list[str]:
    """Return what the computed answer rests on: the power, the seas and the limits."""
    given = {name: value for name, value in dataclasses.asdict(computed.seaway.limits).items() if value is not None}
    limits = "; ".join(f"{_LIMITS[name][0]} {value:.3g} {_LIMITS[name][1]}" for name, value in given.items())
    return [
        f"On the power of {answers.unit.text(computed.held.calm_speed)} in calm water, in {describe_seas(computed)}.",
        f"Limits: {limits or 'none'}.",
    ]


def computed_tables(answers: Answers, computed: Computed) -> Iterator[Rows]:
    """Yield the tables of speeds, of motions, and of each point."""
    held, response = computed.held, computed.held.response
    seas = [
        Column("Significant", "m", computed.heights.tolist(), ".2f"),
        Column("Peak period", "s", [sea.peak_period if sea.significant_height else np.nan for sea in held.seas], ".1f"),
    ]
    yield _speeds_table(answers, computed, seas)

    largest = float(np.abs([response.added_resistance, held.wind_resistance]).max())
    unit, size = ("kN", 1e3) if largest > 500 else ("N", 1.0)
    motions = [
        _speeds(answers, "Speed", held.speed),
        Column("Waves add", unit, response.added_resistance / size, "z.2f"),
        *([Column("Wind adds", unit, held.wind_resistance / size, "z.2f")] if held.wind_resistance.any() else []),
        Column("Heave", "m", response.heave, ".3f"),
        Column("Pitch", "deg", response.pitch_deg, ".2f"),
        Column("Roll", "deg", response.roll_deg, ".2f"),
    ]
    at_rest = " Where no speed is held, these and the next are at rest." if not held.speed.all() else ""
    yield Rows(f"The added resistance and the RMS motions at the speed held.{at_rest}", *as_text([*seas, *motions]))
    for each in response.points:
        point = each.point
        place = f"At {shortened(point.name, 60)!r} (x = {point.x:z.2f}, y = {point.y:z.2f}, z = {point.z:z.2f} m): "
        words, columns = _at_point(each, hours_of(computed))
        yield Rows(place + words, *as_text([*seas, *columns]))


def hours_of(computed: Computed) -> float:
    """Return the duration of the passage, in hours."""
    return float(keys_of(computed.case).get("speed_loss", {}).get("duration_hours", 2.0))


def worst_at(held: SustainedSpeed, kind: str, field: str) -> Floats | None:
    """Return the highest value of a field among the points of a kind in each sea, or None if there is no such point."""
    values = [getattr(each, field) for each in held.response.points if each.point.kind == kind]
    return np.max(values, axis=0) if values else None


def closing_sentences(answers: Answers, computed: Computed) -> list[str]:
    """Return the answer for a single sea, or the means over several whose probabilities are known."""
    held, unit = computed.held, answers.unit

    def speed(value: float) -> str:
        return unit.named(f"{unit.of(value):.1f}")

    if len(held.seas) == 1:
        sea, limit = f"In this sea of {computed.heights[0]:.3g} m", limit_names(held)[0]
        if not held.speed[0]:
            return [f"{sea} no speed keeps within the limit on {limit}."]
        people = [each for each in held.response.points if each.point.kind == "people"]
        worst = max(people, key=lambda each: each.sickness_incidence[0])
        by_iso = min(worst.sickness_dose[0] / 3, 100)
        return [
            f"{sea} the vessel holds {speed(held.speed[0])}, limited by {limit}.",
            f"At {shortened(worst.point.name, 60)!r}, {worst.sickness_incidence[0]:.0f} % of people are sick within "
            f"two hours. By ISO 2631-1, {by_iso:.0f} % may be sick in a passage of {hours_of(computed):g} h.",
        ]
    if computed.probabilities is None:
        return []
    least = f"within the limits at {speed(held.least_speed)} or more"
    if held.mean_speed is None:
        return [f"In none of these seas can the service run {least}."]
    return [
        f"The service can run {least} for {100 * held.operability:.1f} % of the time. "
        f"Its mean speed in that time is {speed(held.mean_speed)}."
    ]


def csv_columns(answers: Answers) -> dict[str, list[Any]]:
    """Return a row for each sea. With the paper's answer its columns come first, and its limits repeat the rows."""
    computed = _computed_columns(answers.computed) if answers.computed else {}
    if not answers.paper:
        return computed
    limits = answers.paper.to_dict()["limits"]
    rows = answers.paper_rows or range(len(limits[0]["h3"]))
    names = ("h3", "significant_height", "wind_speed", "speed", "ratio", "natural", "forced", "status", "slam_rate")
    paper = {"slams_per_hour": [limit["slams_per_hour"] for limit in limits for _ in rows]}
    paper |= {name: [limit[name][row] for limit in limits for row in rows] for name in (*names, "needed_clearance")}
    return paper | {name: values * len(limits) for name, values in computed.items() if name not in paper}


def _computed_columns(computed: Computed) -> dict[str, list[Any]]:
    held, response = computed.held, computed.held.response
    of_seas = ("significant_height", "wind_speed", "peak_period", "heading_deg")
    clearances = [each.clearance for each in response.points if each.point.kind == "slam" and each.point.z >= 0]
    columns = {
        **{name: [getattr(sea, name) for sea in held.seas] for name in of_seas},
        "probability": computed.probabilities,
        "natural_speed": held.natural_speed,
        "held_speed": held.speed,
        "limit": held.limit,
        "is_operable": held.is_operable.astype(int),
        "wind_resistance": held.wind_resistance,
        **{name: getattr(response, name) for name in ("added_resistance", "heave", "roll_deg", "pitch_deg")},
        **{name: worst_at(held, kind, field) for name, kind, field in _WORST},
        "least_clearance": np.min(clearances, axis=0) if clearances else None,
    }
    return {name: np.broadcast_to(np.asarray(values), len(held.seas)).tolist() for name, values in columns.items()}


def _speeds_table(answers: Answers, computed: Computed, seas: list[Column]) -> Rows:
    held, columns = computed.held, list(seas)
    if any(winds := [sea.wind_speed for sea in held.seas]):
        columns.append(Column("Wind", "m/s", winds, ".1f"))
    if computed.probabilities is not None:
        columns.append(Column("Time", "%", (100 * computed.probabilities).tolist(), ".2f"))
    columns.append(_speeds(answers, "Full power", held.natural_speed))
    columns.append(_speeds(answers, "Held", np.where(held.speed > 0, held.speed, np.nan)))
    caption, beside = "The speed held, from the computed motions.", []
    if answers.paper:
        loss, rows = answers.paper.limits[0].loss, answers.paper_rows
        beside = [
            _speeds(answers, "Paper: full power", loss.natural[rows] * answers.paper.ship.speed),
            _speeds(answers, "Paper: held", np.where(loss.status == "unattainable", np.nan, loss.speed)[rows]),
        ]
        caption += f" The paper's is for head seas of its own period, and {loss.slams_per_hour:g} slams an hour."
    headings, cells = as_text([*columns, *beside])
    if any("-" in row[len(seas) :] for row in cells):
        caption += " A dash means that no speed keeps within the limits."
    at = len(columns)
    rows_with_limit = [(*row[:at], name, *row[at:]) for row, name in zip(cells, limit_names(held), strict=True)]
    return Rows(caption, [*headings[:at], "Limited by\n", *headings[at:]], rows_with_limit)


def _at_point(each: PointResponse, hours: float) -> tuple[str, list[Column]]:
    vertical = Column("Vertical", "m/s^2", each.vertical_acceleration, ".2f")
    if each.point.kind == "bow":
        return "the RMS acceleration.", [vertical]
    if each.point.kind == "people":
        return "RMS accelerations, and seasickness.", [
            vertical,
            Column("Lateral", "m/s^2", each.lateral_acceleration, ".2f"),
            Column("Sick in 2 h", "%", each.sickness_incidence, ".1f"),
            Column(f"ISO dose, {hours:g} h", "m/s^1.5", each.sickness_dose, ".1f"),
        ]
    return "the clearance at the running attitude, and the RMS motion of the waves past it.", [
        Column("Clearance", "m", each.clearance, "z.2f"),
        Column("Relative motion", "m", each.relative_motion, ".2f"),
        Column("Wettings" if each.point.z >= 0 else "Emergences", "an hour", each.wettings_per_hour, ".1f"),
        *([Column("Slams", "an hour", each.slams_per_hour, ".1f")] if each.point.kind == "slam" else []),
    ]


def _speeds(answers: Answers, heading: str, speeds: ArrayLike) -> Column:
    return speed_column(answers.unit, np.asarray(speeds))._replace(heading=heading)
