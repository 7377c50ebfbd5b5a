"""Seeded hulls of 100 m, held fixed, on which thin-ship theory is fitted to the panel method and compared with it."""

import contextlib
import math

import numpy as np

import michell
from empirical.resistance.allowance import CORRELATION_ALLOWANCE
from hull_sample import LENGTH, level_keel, log_uniform
from tank import RUN, Model
from tank_runs import Prediction

ROUND_BILGE, LEVEL_KEEL = FAMILIES = "generated round bilge", "generated level keel"
_LENGTH = 100.0


def _round_bilge(random):
    """From a closed stern, one time in six, to a transom of 0.6 of the greatest section."""
    beam = _LENGTH / log_uniform(random, 6, 14)
    draft, transom = beam / log_uniform(random, 1.6, 4), max(random.uniform(-0.12, 0.6), 0)
    while True:
        prismatic = random.uniform(0.58, 0.68) + 0.05 * transom
        with contextlib.suppress(michell.InputError):  # Not every draw is a fair hull.
            return michell.shapes.round_bilge(
                *(_LENGTH, beam, draft),
                block_coefficient=prismatic * random.uniform(0.6, 0.85),
                prismatic_coefficient=prismatic,
                buoyancy_centre=random.uniform(-0.045, 0) - 0.05 * transom,
                transom_ratio=transom,
                stations=81,
                waterlines=21,
            )


def _model(family: str, seed: int) -> Model:
    random = np.random.default_rng([seed, 2 + FAMILIES.index(family)])
    if family == ROUND_BILGE:
        hull, slowest, fastest = _round_bilge(random), 0.24, 0.7
    else:
        hull, slowest, fastest = level_keel(random).scaled(_LENGTH / LENGTH), 0.22, 0.5
    runs = np.full(6, np.nan, RUN)
    runs["froude"] = slowest * (fastest / slowest) ** ((np.arange(6) + random.random(6)) / 6)
    name, area = f"{family} {seed}".replace(" ", "-"), hull.hydrostatics.wetted_area
    return Model(name, family, hull, michell.Water(), False, _LENGTH, area, runs)


def fitted_to(every: int = 1) -> list[Model]:
    """Return the hulls of the fit."""
    seeds = {ROUND_BILGE: 48, LEVEL_KEEL: 24}
    return [_model(family, seed) for family, count in seeds.items() for seed in range(0, count, every)]


def held_out(count: int = 48) -> list[Model]:
    """Return round-bilge hulls that the fit never sees."""
    return [_model(ROUND_BILGE, 1000 + seed) for seed in range(count)]


def ship_total(prediction: Prediction):
    """Return the coefficients of total resistance with the default allowance, as a user gets them."""
    return prediction.computed("total") + CORRELATION_ALLOWANCE


def agreement(thin_ship: list[Prediction], panel: list[Prediction]) -> tuple[float, float, float]:
    """Return the RMS and the worst relative difference, and the share within the two bands' root sum of squares."""
    rows = [
        [ship_total(one), ship_total(other), np.hypot(one.computed("uncertainty"), other.computed("uncertainty"))]
        for one, other in zip(thin_ship, panel, strict=True)
    ]
    first, second, band = (table := np.hstack(rows))[:, np.isfinite(table).all(axis=0)]
    differences = np.abs(first / second - 1)
    return math.sqrt(np.mean(differences**2)), float(differences.max()), float(np.mean(abs(first - second) <= band))
