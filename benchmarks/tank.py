"""The library of towing tests. Each model has its own hull, fresh water and attitude, and no roughness."""

import csv
import functools
import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import empirical
import michell
import seakeeping
from michell.base.checks import Floats

CORE = ("npl", "npl-catamaran", "athena", "wigley", "series60", "kcs", "delft372")
FAMILIES = (*CORE, "npl-bailey", "series60-full", "yacht", "swath")
LOWEST_FROUDE = 0.1995  # 0.2, to the three figures that a carriage holds

# The total's coefficient on `area`, the sinkage over `length`, and degrees bow up. NaN where not measured.
RUN = np.dtype([(name, float) for name in ("froude", "total", "sinkage", "trim_deg")])


@dataclass(frozen=True, eq=False)
class Model:
    """One test of one vessel. `tow_height` is the towing point's z, where it is known."""

    name: str
    family: str
    vessel: michell.Hull | michell.Vessel
    water: michell.Water
    free: bool
    length: float
    area: float
    runs: np.ndarray
    tow_height: float | None = None

    @property
    def speeds(self) -> Floats:
        return self.runs["froude"] * math.sqrt(self.water.gravity * self.length)

    @property
    def unit_force(self) -> Floats:
        return 0.5 * self.water.density * self.area * self.speeds**2

    @property
    def towing(self) -> dict:
        """The keywords of `running_attitude`. A level shaft line puts the tow at its height, at the LCG."""
        if self.tow_height is None:
            return {"drive": "towed_at_centre_of_mass"}
        return {"drive": "towed_on_shaft_line", "shaft": seakeeping.Shaft(x=0.0, z=self.tow_height)}

    def only(self, chosen) -> "Model":
        """Return the model with the runs that a slice or a mask picks."""
        return replace(self, runs=self.runs[chosen])

    def thinned(self, every: int) -> "Model":
        """Keep one run in `every`, centred on the range of speeds."""
        return self.only(slice((len(self.runs) - 1) % every // 2, None, every))


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def library(data: Path, *, families=None, names=None, every: int = 1) -> list[Model]:
    """Return the models with their runs from Fn 0.2 up, and Bailey's table and the SWATH after them."""

    def is_wanted(name, family):
        return (not families or family in families) and (not names or name in names)

    runs = rows_of(data / "tank" / "runs.csv")
    models = [
        _model(data, row, [run for run in runs if run["model"] == row["model"]])
        for row in rows_of(data / "tank" / "models.csv")
        if is_wanted(row["model"], row["family"])
    ]
    models += [model for model in bailey(data) if is_wanted(model.name, model.family)]
    if is_wanted("bui-swath", "swath"):
        models.append(swath(data))
    return [model.only(model.runs["froude"] >= LOWEST_FROUDE).thinned(every) for model in models]


def bailey(data: Path) -> list[Model]:
    """The NPL form at 2.54 m, within the theory's range: five beams long or more, and up to Fn 1.1."""
    table = np.genfromtxt(data / "tank" / "npl_bailey_residuary.csv", delimiter=",", names=True)
    parent, length = _read_hull(data / "tank" / "hulls" / "npl.csv"), 2.54
    water, size = michell.Water(density=1000, viscosity=1.1386e-6), parent.hydrostatics
    block, models = size.volume / (size.length * size.beam * size.draft), []
    for slenderness, flatness in sorted({(row["slenderness"], row["b_over_t"]) for row in table}):
        draft = length / math.sqrt(slenderness**3 * block * flatness)
        if flatness * draft > length / 5 or (slenderness, flatness) == (8.3, 4.9):  # That curve is no test.
            continue
        rows = table[(table["slenderness"] == slenderness) & (table["b_over_t"] == flatness) & (table["fn"] <= 1.1)]
        hull, runs = parent.scaled(length=length, beam=flatness * draft, draft=draft), np.full(len(rows), np.nan, RUN)
        reynolds = rows["fn"] * math.sqrt(water.gravity * length) * length / water.viscosity
        runs["froude"], runs["total"] = rows["fn"], rows["cr_e3"] / 1000 + empirical.friction_coefficient(reynolds)
        name, area = f"bailey-{slenderness:g}-{flatness:g}", hull.hydrostatics.wetted_area
        models.append(Model(name, "npl-bailey", hull, water, True, length, area, runs))
    return models


def swath(data: Path) -> Model:
    """The table is at full scale, and its roughness is taken off. The struts' thickness and spacing are assumed."""
    ship = michell.shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=32, strut_beam=1)
    water, area = michell.Water(density=1025, viscosity=1.1884e-6), ship.hydrostatics.wetted_area
    table = np.genfromtxt(data / "tank" / "bui_2012_swath.csv", delimiter=",", names=True)
    speed, force = table["ship_speed_m_s"], 1000 * (table["total_kN"] - 2 * table["roughness_kN"])
    runs = np.full(len(speed), np.nan, RUN)
    runs["froude"], runs["total"] = speed / math.sqrt(water.gravity * 32), force / (0.5 * 1025 * area * speed**2)
    return Model("bui-swath", "swath", ship, water, False, 32, area, runs)


_read_hull = functools.cache(michell.read_hull)


def _model(data: Path, row: dict[str, str], runs: list[dict[str, str]]) -> Model:
    def given(column):
        return float(row[column]) if row[column] else None

    size = {name: given(f"hull_{name}") for name in ("length", "beam", "draft")}
    if row["hull"] == "wigley":
        hull = michell.shapes.wigley(**size)
    else:
        hull = _read_hull(data / "tank" / "hulls" / row["hull"]).scaled(**size)
    vessel = michell.Vessel.catamaran(hull, given("spacing")) if row["spacing"] else hull
    water = michell.Water(density=1000, viscosity=given("viscosity"), depth=given("depth"), width=given("width"))

    columns = {"fn": 1, "ct_e3": 1e-3, "sinkage_e3": 1e-3, "trim_deg": 1}
    table = np.array([tuple(float(run[name] or "nan") * unit for name, unit in columns.items()) for run in runs], RUN)
    table.sort(order="froude")
    if row["family"] == "yacht":  # They were towed from high up, at a height that is not given.
        table["trim_deg"] = np.nan
    tow_height = -2 / 3 * size["draft"] if row["model"].startswith("southampton") else None
    free = row["attitude"] == "free"
    return Model(
        row["model"], row["family"], vessel, water, free, given("length"), given("wetted_area"), table, tow_height
    )
