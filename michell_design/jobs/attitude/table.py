"""Sinkage, trim, squat and the forces of fins against speed, as columns."""

import numpy as np

from michell import KNOT
from michell.base import Floats
from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.attitude.study import DRIVE_NAMES, AttitudeStudy
from michell_design.output.columns import Column, alike, coverage_sentence, decimals_for, unit_for
from michell_design.output.speed_units import speed_unit, with_froude
from michell_design.output.text import printable

_CSV_COLUMNS = (
    *("froude", "status", "sinkage", "trim_deg", "resistance", "fixed_resistance", "wave_resistance"),
    *("wetted_area", "lift", "thrust", "unloading", "uncertainty", "bow_sinkage", "stern_sinkage", "clearance"),
    "pitch_stability",
)
_FIN_COLUMNS = ("lift", "drag", "attack_deg", "stability", "level_angle_deg")
_UNSTABLE_SPEEDS = ("unstable_speed", "unstable_speed_without_fins")


def describe_balance(study: AttitudeStudy) -> str:
    """Say how the vessel is driven and loaded."""
    result = study.chosen
    x, z = result.centre_of_mass
    mass = f"{result.mass / 1000:,.1f} t" if result.mass >= 10_000 else f"{result.mass:.5g} kg"
    return f"{DRIVE_NAMES[result.drive]}, with a mass of {mass} at x = {x:z.3f} m and z = {z:z.3f} m."


def attitude_tables(study: AttitudeStudy) -> list[tuple[str, list[Column]]]:
    """Return captioned tables: the chosen drive, then the drives side by side if there are several."""
    result = study.chosen
    speeds, froude = with_froude(speed_unit(study.case), result.speed, result.froude)
    forces = {"Resistance": result.resistance, "+/-": result.uncertainty, "Held fixed": result.fixed_resistance}
    forces["Thrust" if result.drive == "self_propelled" else "Tow force"] = result.thrust
    if result.drive == "towed_and_unloaded":
        forces["Unloading"] = result.unloading
    decimals = max(decimals_for(study.case.vessel.hydrostatics.draft) - 1, 3)
    main = [
        speeds,
        froude,
        Column("Sinkage", "m", _filled(result.sinkage).tolist(), f"z.{decimals}f"),
        Column("Trim", "degrees", _filled(result.trim_deg).tolist(), "z.3f"),
        *alike({name: _filled(values) for name, values in forces.items()}, "N"),
    ]
    caption = "Sinkage is positive down at mid-length, and trim positive bow up. +/- is the uncertainty."
    caption += coverage_sentence(calls.method(keys_of(study.case)))
    tables = [(caption, main)]
    if result.clearance is not None:
        squat = {"Bow": result.bow_sinkage, "Stern": result.stern_sinkage, "Under the keel": result.clearance}
        columns = [Column(name, "m", _filled(values).tolist(), f"z.{decimals}f") for name, values in squat.items()]
        caption = "Squat: the sinkage at each end, and the least clearance."
        if speed := result.grounding_speed:
            caption += f" The keel touches at {speed_unit(study.case).text(speed)}."
        tables.append((caption, [speeds, *columns]))
    if result.fins:
        tables += _fin_tables(study, speeds)
    if len(study.drives) > 1:
        drives = {DRIVE_NAMES[each.drive]: each for each in study.drives}
        trims = [Column(name, "degrees", _filled(each.trim_deg).tolist(), "z.3f") for name, each in drives.items()]
        resistances = alike({name: _filled(each.resistance) for name, each in drives.items()}, "N")
        tables += [
            ("Trim under each drive.", [speeds, *trims]),
            ("Resistance under each drive.", [speeds, *resistances]),
        ]
    return tables


def csv_columns(study: AttitudeStudy) -> dict[str, list[float | None]]:
    """Return the columns of the chosen drive. Fins go by their numbers, since their names may be missing or alike."""
    record = study.chosen.to_dict()
    columns = {"speed": record["speed"], "knots": [speed / KNOT for speed in record["speed"]]}
    columns |= {name: record[name] for name in _CSV_COLUMNS if record[name] is not None}
    if record["fins"]:
        columns |= {name: [record[name]] * len(record["speed"]) for name in _UNSTABLE_SPEEDS}
        for number, fin in enumerate(record["fins"], 1):
            columns |= {f"fin_{number}_{name}": fin[name] for name in _FIN_COLUMNS}
    return columns


def _fin_tables(study: AttitudeStudy, speeds: Column) -> list[tuple[str, list[Column]]]:
    """Return a table of the stability in pitch, and one for each fin."""
    result = study.chosen

    def stability(speed: float | None) -> str:
        if speed is None:
            return f"is stable up to {speed_unit(study.case).text(result.speed.max())}"
        return f"turns unstable at {speed_unit(study.case).text(speed)}" if speed else "is unstable at rest"

    def column(heading: str, unit: str, values: Floats) -> Column:
        return Column(heading, unit, _filled(values).tolist(), "z.2f")

    def force(heading: str, values: Floats) -> Column:
        largest = float(np.abs(np.ma.filled(values, 0.0)).max())
        unit, size = unit_for(largest, "N")
        return Column(
            heading, unit, (_filled(values) / size).tolist(), f"z.{max(decimals_for(largest / size) - 1, 0)}f"
        )

    caption = (
        "Stability in pitch when level, as a metacentric height. "
        f"With its fins the vessel {stability(result.unstable_speed)}. "
        f"Without them it {stability(result.unstable_speed_without_fins)}."
    )
    bare = result.pitch_stability - sum(effect.stability for effect in result.fins)
    stabilities = [column("With fins", "m", result.pitch_stability), column("Without", "m", bare)]
    tables = [(caption, [speeds, *stabilities])]
    for number, (fin, effect) in enumerate(zip(calls.fins(keys_of(study.case)), result.fins, strict=True), 1):
        caption = (
            f"Fin {number}{f' ({printable(fin.name)})' if fin.name else ''}: {fin.count} of {fin.area:g} m^2 at "
            f"x = {fin.x:g} m, set at {fin.angle_deg:g} degrees. Set at the level angle, it would leave no trim."
        )
        columns = [
            column("Attack", "degrees", effect.attack_deg),
            force("Lift", effect.lift),
            force("Drag", effect.drag),
            column("Stability", "m", effect.stability),
            column("Level angle", "degrees", effect.level_angle_deg),
        ]
        tables.append((caption, [speeds, *columns]))
    return tables


def _filled(values: Floats) -> Floats:
    """Replace masked values with NaN, which a table shows as a dash."""
    return np.ma.filled(values, np.nan)
