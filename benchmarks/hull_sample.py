"""A seeded sample of generated hulls, and their flows by panels, kept on disk."""

import contextlib
import functools
import json
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

import michell
from michell.files.text.disk import write_text
from tank_runs import in_processes, quiet, solver_checksum

LENGTH = 30.0
WATER = michell.Water()
SPEEDS_EACH = 7


class Lesson(NamedTuple):
    """The panel method's loads on one vessel of the sample, in N and N m, at one speed and attitude."""

    seed: int
    speed: float
    sinkage: float
    trim_deg: float
    lift: float
    lift_moment: float
    drag: float
    drag_moment: float

    @property
    def vessel(self):
        return vessel_of(self.seed).refloated(sinkage=self.sinkage, trim_deg=self.trim_deg)


def log_uniform(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _round_bilge(random):
    """Buttocks that rise to the stern, which two times in three ends in a transom."""
    beam = LENGTH / log_uniform(random, 4.5, 16)
    draft = beam / log_uniform(random, 1.3, 5)
    while True:
        transom = max(random.uniform(-0.3, 0.85), 0.0)
        prismatic = random.uniform(0.54, 0.66) + 0.15 * transom
        with contextlib.suppress(michell.InputError):  # Not every draw is a fair hull.
            return michell.shapes.round_bilge(
                *(LENGTH, beam, draft),
                block_coefficient=prismatic * random.uniform(0.55, 0.92),
                prismatic_coefficient=prismatic,
                buoyancy_centre=random.uniform(-0.025, 0.015) - 0.1 * transom,
                transom_ratio=transom,
                stations=81,
                waterlines=21,
            )


def level_keel(random):
    """From Wigley's hull to a merchant ship: a sharp stern, and sections from a V to a box."""
    beam = LENGTH / log_uniform(random, 5.5, 14)
    draft = beam / log_uniform(random, 1.2, 3.5)
    x, z = np.linspace(-1, 1, 81)[:, None], np.linspace(-1, 0.6, 33)
    fullness, bias, bilge = random.uniform(1.8, 3.6), random.uniform(-0.2, 0.2), log_uniform(random, 1.5, 14)
    waterline = (1 - np.abs(x) ** (fullness * (1 + bias * np.sign(x)))) ** random.uniform(1, 1.5)
    section = 1 - np.maximum(-z, 0) ** (1.2 + (bilge - 1.2) * waterline ** np.where(x < 0, 3, 1.5))
    return michell.Hull(LENGTH / 2 * x[:, 0], draft * z, beam / 2 * waterline * section)


@functools.cache
def vessel_of(seed):
    """Three in four are round-bilge hulls, and one in five of the slender ones is a catamaran."""
    random = np.random.default_rng([seed, 0])
    hull = _round_bilge(random) if seed % 4 else level_keel(random)
    if seed % 5 == 0 and hull.hydrostatics.beam < LENGTH / 7:
        return michell.Vessel.catamaran(hull, LENGTH * random.uniform(0.22, 0.5))
    return hull


def _froudes(seed):
    """One in each of some even steps of log Fn. A full ship never goes fast."""
    random, measures = np.random.default_rng([seed, 1]), michell.geometry.hulls_of(vessel_of(seed))[0].hydrostatics
    top = 1.1 if measures.volume < 0.0055 * LENGTH**3 else 0.55
    return 0.2 * (top / 0.2) ** ((np.arange(SPEEDS_EACH) + random.random(SPEEDS_EACH)) / SPEEDS_EACH)


def _solve(seed):
    """Each speed is solved at rest, and again where those loads would put the vessel."""
    vessel, lessons = vessel_of(seed), []
    measures, weight = vessel.hydrostatics, WATER.density * WATER.gravity
    centre = measures.centre_of_flotation[0]
    for speed in (_froudes(seed) * math.sqrt(WATER.gravity * LENGTH)).tolist():
        sinkage = trim_deg = 0.0
        with quiet(), contextlib.suppress(michell.InputError):  # A speed with no result teaches nothing.
            for _ in range(2):
                afloat = vessel.refloated(sinkage=sinkage, trim_deg=trim_deg)
                flow = michell.panel_flow(afloat, speed, WATER, estimate_error=False)
                lessons.append(
                    Lesson(seed, speed, sinkage, trim_deg, flow.lift, flow.lift_moment, flow.drag, flow.drag_moment)
                )
                moment = flow.lift_moment + flow.drag_moment - centre * flow.lift
                trim = moment / (weight * measures.longitudinal_inertia)
                sinkage, trim_deg = -flow.lift / (weight * measures.waterplane_area) + centre * trim, math.degrees(trim)
    return lessons


def _stored(seed, cache):
    hull = michell.geometry.hulls_of(vessel_of(seed))[0]
    checksum = solver_checksum(hull.half_breadths.tobytes(), _froudes(seed).tobytes())
    path = cache / f"sample-{seed}-{checksum}.json"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        write_text(path, json.dumps(_solve(seed)))
    return [Lesson(*row) for row in json.loads(path.read_text(encoding="utf-8"))]


def lessons(count: int, cache: Path, jobs: int = 1) -> list[Lesson]:
    """Return the flows of the first `count` vessels, solving those that the cache lacks."""
    return [
        lesson for each in in_processes(functools.partial(_stored, cache=cache), range(count), jobs) for lesson in each
    ]
