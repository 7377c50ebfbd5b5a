"""The score, and the fit of the constants to it and to the panel method.

The score is each model's RMS error, averaged within its family and then over the core families.
"""

import contextlib
import functools
from collections import Counter
from unittest import mock

import numpy as np
from scipy.optimize import least_squares

import tank_agreement
import tank_pairs
from empirical.methods import CHECKING_METHOD, METHODS
from empirical.methods.protocol import FITTED, Constants
from michell.waves import BoundaryLayer, sources
from tank import CORE
from tank_runs import Prediction

# The NPL monohulls and catamarans are one hull form, so they are left out together.
GROUPS = (("npl", "npl-catamaran", "npl-bailey"), ("athena",), ("wigley",), ("series60",), ("kcs",), ("delft372",))
_TAUGHT_BY = (*CORE, "npl-bailey")
_OF_PANELS = tuple(f"panel_{name}" for name in BoundaryLayer._fields)
_OF_WAVES = {"thin-ship": sources.Correction._fields, "panel": _OF_PANELS}

# The ventilation is drawn towards Doctors's, so that it has a value without the NPL models, which alone feel it much.
# Half or twice his costs as much as 0.5 % more error in one family.
_PULL = 0.1
# So is the transom's interference towards zero.
_PULL_TO_ZERO = 0.05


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


def shipped() -> dict[str, float]:
    """Return all the constants that are fitted."""
    of_panels = dict(zip(_OF_PANELS, CHECKING_METHOD.boundary_layer, strict=True))
    return sources.FITTED._asdict() | of_panels | FITTED._asdict()


@contextlib.contextmanager
def _in_force(constants: dict[str, float]):
    shared = Constants(*map(constants.get, Constants._fields))
    places = [
        (sources, "FITTED", sources.Correction(*map(constants.get, sources.Correction._fields))),
        (CHECKING_METHOD, "boundary_layer", BoundaryLayer(*map(constants.get, _OF_PANELS))),
        *[(method, "constants", shared) for method in METHODS.values() if method.constants is FITTED],
    ]
    with contextlib.ExitStack() as stack:
        for place in places:
            stack.enter_context(mock.patch.object(*place))
        yield


def with_constants(predictions: list[Prediction], constants: dict[str, float]) -> list[Prediction]:
    """Return predictions with other constants."""
    with _in_force(constants):
        return [each.rebuilt() for each in predictions]


def _rooted(errors, count: int = 1):
    """Scale errors so that the sum of their squares is their RMS, over `count`."""
    errors = errors[np.isfinite(errors)]
    return errors / np.sqrt(errors.size * max(rms(errors), 1e-9) * count)


def _tank_residuals(predictions: list[Prediction]):
    """Each kind of pair counts as one more family, since a method must rank designs as well."""
    towed = [each for each in predictions if each.model.family in _TAUGHT_BY and np.isfinite(each.errors()).any()]
    counts = Counter(each.model.family for each in towed)
    parts = [_rooted(each.errors(), counts[each.model.family]) for each in towed]
    return parts + [_rooted(ratios.errors) for ratios in tank_pairs.by_kind(towed).values()]


def fit(results: dict[str, list[Prediction]], *, without=(), held=None) -> dict[str, float]:
    """Return the constants, but for those `held`, with the least error by each method on the families not in `without`.

    The difference between the methods on each family of generated hulls counts as one more family.
    """
    families = {*_TAUGHT_BY, *tank_agreement.FAMILIES} - set(without)
    used = {method: [each for each in runs if each.model.family in families] for method, runs in results.items()}
    start = {name: value for name, value in shipped().items() if name not in (held or {})}
    # The differences are over fixed totals, or the fit could shrink them by adding drag to both methods.
    generated = [each for each in used.get("panel", ()) if each.model.family in tank_agreement.FAMILIES]
    scales, counts = list(map(tank_agreement.ship_total, generated)), Counter(each.model.family for each in generated)

    @functools.cache
    def waves(method: str, _its_constants: tuple[float, ...]):
        return [each.waves() for each in used[method]]

    def residuals(values):
        constants, parts, totals = (held or {}) | dict(zip(start, values.tolist(), strict=True)), [], {}
        with _in_force(constants):
            for method, runs in used.items():
                trial = list(map(Prediction.rebuilt, runs, waves(method, tuple(map(constants.get, _OF_WAVES[method])))))
                parts += _tank_residuals(trial)
                totals |= {(method, each.model.name): each.computed("total") for each in trial}
        for each, scale in zip(generated, scales, strict=True):
            difference = totals["thin-ship", each.model.name] - totals["panel", each.model.name]
            parts.append(_rooted(difference / scale, counts[each.model.family]))
        pulls = _PULL * np.log(constants["ventilation"] / Constants().ventilation)
        return np.concatenate([*parts, [pulls, _PULL_TO_ZERO * constants["transom_interference"]]])

    # The steps are wide, since the waves are integrated to a tolerance.
    first = np.array(list(start.values()))
    solution = least_squares(residuals, first, bounds=(1e-3, 3), x_scale=first + 0.1, diff_step=0.02, ftol=5e-4)
    # A constant that none of these models feels would keep a value fitted to others.
    return (held or {}) | dict(zip(start, np.where(solution.jac.any(axis=0), solution.x, 0.0).tolist(), strict=True))


def fits_without(results: dict[str, list[Prediction]]) -> dict[tuple[str, ...], dict[str, float]]:
    """Return the fits without each group in turn."""
    present = {each.model.family for each in results["thin-ship"]} & set(CORE)
    return {group: fit(results, without=group) for group in GROUPS if present & set(group) and present - set(group)}


def unseen(runs: list[Prediction], without: dict[tuple[str, ...], dict[str, float]]) -> list[Prediction]:
    """Return one method's runs of the core families, with constants that never saw them."""
    return [
        each
        for group, constants in without.items()
        for each in with_constants([run for run in runs if run.model.family in set(group) & set(CORE)], constants)
    ]
