"""The score, and the fit of each method's constants to it.

The score is each model's RMS error, averaged within its family and then over the core families.
"""

import contextlib
from collections import Counter
from unittest import mock

import numpy as np
from scipy.optimize import least_squares

import tank_pairs
from empirical.methods import METHODS
from empirical.methods.protocol import Constants
from michell.waves import sources
from tank import CORE
from tank_runs import Prediction

# The NPL monohulls and catamarans are one hull form, so they are left out together.
GROUPS = (("npl", "npl-catamaran"), ("athena",), ("wigley",), ("series60",), ("kcs",))

# The ventilation is drawn towards Doctors's, so that it has a value without the NPL models, which alone feel it much.
# Half or twice his costs as much as 0.5 % more error in one family.
_PULL = 0.1


def rms(errors) -> float:
    """Return the RMS of the errors that exist, or NaN. `Prediction.failures` has the runs with no result."""
    errors = errors[np.isfinite(errors)]
    return float(np.sqrt(np.mean(errors**2))) if errors.size else np.nan


def by_family(predictions: list[Prediction], quantity: str = "total") -> dict[str, float]:
    """Return the mean RMS error of each family that has the quantity."""
    found: dict[str, list[float]] = {}
    for each in predictions:
        if np.isfinite(error := rms(each.errors(quantity))):
            found.setdefault(each.model.family, []).append(error)
    return {family: float(np.mean(errors)) for family, errors in found.items()}


def core_mean(families: dict[str, float]) -> float:
    errors = [families[family] for family in CORE if family in families]
    return float(np.mean(errors)) if errors else np.nan


def score(predictions: list[Prediction], quantity: str = "total") -> float:
    return core_mean(by_family(predictions, quantity))


def shipped(method: str) -> dict[str, float]:
    """Return the constants that are fitted for a method."""
    constants = METHODS[method].constants._asdict()
    if method == "panel":
        return constants
    del constants["form_factor_reduction"]
    return sources.FITTED._asdict() | constants


@contextlib.contextmanager
def _in_force(method: str, constants: dict[str, float]):
    places = [(METHODS[method], "constants")] + [(sources, "FITTED")] * (method != "panel")
    with contextlib.ExitStack() as stack:
        for owner, name in places:
            old = getattr(owner, name)
            new = old._replace(**{field: constants[field] for field in old._fields if field in constants})
            stack.enter_context(mock.patch.object(owner, name, new))
        yield


def with_constants(predictions: list[Prediction], constants: dict[str, float]) -> list[Prediction]:
    """Return one method's predictions with other constants."""
    with _in_force(predictions[0].method, constants):
        return [each.rebuilt() for each in predictions]


def _rooted(errors, count: int = 1):
    """Scale errors so that the sum of their squares is their RMS, over `count`."""
    errors = errors[np.isfinite(errors)]
    return errors / np.sqrt(errors.size * max(rms(errors), 1e-9) * count)


def fit(predictions: list[Prediction], *, without=(), held=None) -> dict[str, float]:
    """Return the constants, but for those `held`, with the least error on the core families not in `without`.

    Each kind of pair counts as one more family, since a method must rank designs as well.
    """
    used = [each for each in predictions if each.model.family in set(CORE) - set(without)]
    used = [each for each in used if np.isfinite(each.errors()).any()]
    counts, held = Counter(each.model.family for each in used), held or {}
    start = {name: value for name, value in shipped(used[0].method).items() if name not in held}

    def residuals(values):
        constants = held | dict(zip(start, values.tolist(), strict=True))
        trial = with_constants(used, constants)
        parts = [_rooted(each.errors(), counts[each.model.family]) for each in trial]
        parts += [_rooted(ratios.errors) for ratios in tank_pairs.by_kind(trial).values()]
        return np.concatenate([*parts, [_PULL * np.log(constants["ventilation"] / Constants().ventilation)]])

    # The steps are wide, since the waves are integrated to a tolerance.
    solution = least_squares(
        residuals, list(start.values()), bounds=(1e-3, 1), x_scale="jac", diff_step=0.02, ftol=1e-4, xtol=1e-4
    )
    # A constant that none of these models feels would keep a value fitted to others.
    return held | dict(zip(start, np.where(solution.jac.any(axis=0), solution.x, 0.0).tolist(), strict=True))


def fits(results: dict[str, list[Prediction]], without=()) -> dict[str, dict[str, float]]:
    """Return each method's constants. The panel method takes those of the water from thin-ship theory's fit."""
    found = {"thin-ship": fit(results["thin-ship"], without=without)}
    if "panel" in results:
        held = {name: found["thin-ship"][name] for name in ("viscous_interference", "ventilation")}
        found["panel"] = fit(results["panel"], without=without, held=held)
    return found


def fits_without(results: dict[str, list[Prediction]]) -> dict[tuple[str, ...], dict]:
    """Return the fits without each group in turn."""
    present = {each.model.family for each in results["thin-ship"]} & set(CORE)
    return {group: fits(results, group) for group in GROUPS if present & set(group) and present - set(group)}


def unseen(runs: list[Prediction], without: dict[tuple[str, ...], dict]) -> list[Prediction]:
    """Return one method's runs of the core families, with constants that never saw them."""
    return [
        each
        for group, fit in without.items()
        for each in with_constants([run for run in runs if run.model.family in group], fit[runs[0].method])
    ]
