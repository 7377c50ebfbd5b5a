"""A SWATH in head seas: its particulars, the speed in each sea, and the design answers."""

import math
from typing import TypeAlias

import numpy as np

from michell.base import Floats
from michell_design.jobs.speed_loss.study import SeaStudy
from michell_design.output.columns import Column, unit_for
from michell_design.output.speed_units import speed_column

Captioned: TypeAlias = tuple[str, list[Column]]


def ship_lines(study: SeaStudy) -> list[str]:
    """Return the particulars in a few lines of ASCII."""
    ship = study.ship
    unit, size = unit_for(ship.effective_power, "W")
    response = "" if ship.peak_response is None else f", peak response {ship.peak_response:.3g}"
    natural = (
        "the balance of power" if study.power_balance else f"a resistance exponent of {ship.resistance_exponent:.3g}"
    )
    return [
        f"Lower hulls {ship.hull_length:.4g} m long, {ship.hull_radius:.3g} m in radius, with axes "
        f"{ship.axis_depth:.3g} m deep; strut length {ship.strut_length:.4g} m.",
        f"Volume {ship.volume:.5g} m^3, clearance {ship.clearance:.3g} m, pitch period {ship.pitch_period:.3g} s"
        f"{response}.",
        f"In calm water {study.unit.text(ship.speed)} on {ship.effective_power / size:.0f} {unit} effective; "
        f"natural loss by {natural}.",
    ]


def study_tables(study: SeaStudy) -> list[Captioned]:
    """Return the tables of speeds, of clearances and of limits, each after its caption."""
    first = study.limits[0].loss
    seas = [
        Column("h3", "m", first.h3, ".2f"),
        Column("Significant", "m", first.significant_height, ".2f"),
        *([Column("Wind", "m/s", first.wind_speed, ".1f")] if first.wind_speed.any() else []),
    ]
    shares = [Column("Time", "%", [100 * share for share in study.probabilities], ".1f")] if study.probabilities else []
    speeds = [_speeds(study, "Full power", first.natural * study.ship.speed)]
    clearances = []
    for limit in study.limits:
        loss, heading = limit.loss, f"{limit.loss.slams_per_hour:g} slams/h"
        kept = np.where(loss.status == "unattainable", np.nan, loss.speed)
        speeds.append(_speeds(study, heading, kept))
        clearances.append(Column(heading, "m", limit.needed.clearance, ".2f"))
    held = "keep full power" if study.held_speed is None else f"hold {study.unit.text(study.held_speed)}"
    return [
        ("The speed kept in head seas. A dash marks an unattainable limit.", [*seas, *shares, *speeds]),
        (f"The clearance needed to {held}.", [*seas, *clearances]),
        _limits_table(study),
    ]


def _speeds(study: SeaStudy, heading: str, speeds: Floats) -> Column:
    return speed_column(study.unit, speeds)._replace(heading=heading)


def _limits_table(study: SeaStudy) -> Captioned:
    onsets = [limit.onset for limit in study.limits]
    columns = [
        Column("Limit", "slams/h", [limit.loss.slams_per_hour for limit in study.limits], "g"),
        Column("Onset h3", "m", [onset.h3 if onset else math.nan for onset in onsets], ".2f"),
        Column("Significant", "m", [onset.significant_height if onset else math.nan for onset in onsets], ".2f"),
    ]
    caption = "The sea in which the master must start to slow down."
    if not all(onsets):
        caption += " A dash means none within the method's range."
    if means := [limit.mean_speed for limit in study.limits if limit.mean_speed is not None]:
        columns.append(_speeds(study, "Mean speed", np.array(means)))
        caption += " The mean counts an unattainable sea as no speed."
    return caption, columns
