"""Calibrate on each model of the towing tank in turn, and score that model and its sisters.

Each run keeps the attitude and the wave resistance that it has without calibration, so no flow is solved twice.
A calibration moves the attitude only by the moment of the drag that it adds.
"""

import argparse
import dataclasses
import itertools
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

import empirical
import tank
import tank_runs
from empirical.methods.protocol import Flow
from empirical.resistance.options import PARTS, checked_options
from empirical.resistance.total import summed, terms_of
from michell.base import Floats, unwarned
from michell.files import write_text
from tank_runs import Prediction
from tank_score import rms

PAGE = Path(__file__).parents[1] / "docs" / "model-to-ship.md"
METHODS = {"thin-ship": "Thin-ship theory", "panel": "The panel method"}
NAMES = {
    "npl": "NPL",
    "npl-catamaran": "NPL catamarans",
    "npl-bailey": "NPL, Bailey",
    "wigley": "Wigley",
    "athena": "Athena",
    "series60": "Series 60",
    "series60-full": "Series 60, full",
    "yacht": "Yachts",
    "kcs": "KCS",
    "delft372": "Delft 372",
    "swath": "SWATH",
}
_HEADINGS = (
    "Family",
    "Models",
    "Itself",
    "Itself, worst",
    "Nearest sister",
    "Near sisters",
    "All sisters",
    "In the band",
)


class Trial(NamedTuple):
    """One model's runs within the Froude numbers of another's test: their relative errors, and which the band holds."""

    before: Floats
    after: Floats
    is_held: Floats
    distance: float
    is_far: bool


def _runs(prediction: Prediction, calibration=None):
    """Return the runs that have a test point and a result, as one curve; their measured forces; and the options."""
    model, keywords = prediction.model, tank_runs.METHODS[prediction.method]
    options = checked_options(model.vessel, correlation_allowance=0, calibration=calibration, **keywords)
    used = np.flatnonzero(np.isfinite(prediction.errors()))
    speeds, waves = model.speeds[used], np.array(prediction.waves())[used]

    def total(vessel, speed, wave):
        return summed(vessel, Flow(speed, wave), terms_of(vessel, speed, model.water, options))

    each = list(map(total, [prediction.afloat[run] for run in used], speeds.tolist(), waves.tolist()))
    forces = {name: np.array([getattr(run, name) for run in each]) for name in ("total", "uncertainty", *PARTS)}
    curve = dataclasses.replace(total(model.vessel, speeds, waves), **forces)
    return curve, (model.runs["total"] * model.unit_force)[used], options


@tank_runs.quiet()
def trials(family: list[Prediction]) -> list[tuple[Trial, list[Trial]]]:
    """Return for each model the trial of its calibration on itself, and those on its sisters."""
    plain, found = [_runs(each)[:2] for each in family], []
    for parent, test in zip(family, plain, strict=True):
        calibration, sisters = unwarned(empirical.calibrate)(*test), []
        for sister, (before, measured) in zip(family, plain, strict=True):
            after, _, options = _runs(sister, calibration)
            kept = (after.froude > 0.99 * calibration.froude[0]) & (after.froude < 1.01 * calibration.froude[-1])
            trial = Trial(
                (before.total / measured - 1)[kept],
                (after.total / measured - 1)[kept],
                (np.abs(after.total - measured) <= after.uncertainty)[kept],
                options.correction.distance,
                any(finding.code == "calibration-far-shape" for finding in after.warnings),
            )
            if sister is parent:
                own = trial
            elif kept.any():
                sisters.append(trial)
        found.append((own, sisters))
    return found


def _change(chosen: list[Trial]) -> str:
    if not chosen:
        return ""
    before, after = np.mean([(rms(each.before), rms(each.after)) for each in chosen], axis=0)
    return f"{100 * before:.1f} → {100 * after:.1f}"


def _row(name: str, found: list[tuple[Trial, list[Trial]]]) -> list[str]:
    own = [trial for trial, _ in found]
    sisters = list(itertools.chain.from_iterable(others for _, others in found))
    nearest = [min(others, key=lambda each: each.distance) for _, others in found if others]
    held = f"{100 * np.mean([each.is_held.mean() for each in sisters]):.0f}" if sisters else ""
    worst = f"{100 * max(rms(each.after) for each in own):.1f}"
    near = [each for each in sisters if not each.is_far]
    return [name, str(len(own)), _change(own), worst, _change(nearest), _change(near), _change(sisters), held]


def table(predictions: list[Prediction]) -> str:
    """Return one method's table in Markdown, with a row for each family."""
    families: dict[str, list[Prediction]] = {}
    for each in predictions:
        if np.isfinite(each.errors()).any():
            families.setdefault(each.model.family, []).append(each)
    rows = [_row(NAMES.get(name, name), trials(family)) for name, family in families.items()]
    return "\n".join(f"| {' | '.join(row)} |" for row in (_HEADINGS, ["---"] * len(_HEADINGS), *rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds tank/")
    parser.add_argument("--method", choices=METHODS, help="only this method")
    parser.add_argument("--family", action="append", help="only this family; may be repeated")
    parser.add_argument("--cache", type=Path, default=tank_runs.CACHE, help="where the panel method's flows are kept")
    parser.add_argument("--jobs", type=int, default=1, help="processes that solve the flows")
    parser.add_argument("--write", action="store_true", help="rewrite the tables of docs/model-to-ship.md")
    options = parser.parse_args()
    if options.write and (options.method or options.family):
        parser.error("--write needs both methods and every family")

    models = tank.library(options.data, families=options.family)
    text = "\n\n".join(
        f"{title}:\n\n{table(tank_runs.predict(models, method, jobs=options.jobs, cache=options.cache))}"
        for method, title in METHODS.items()
        if options.method in (None, method)
    )
    print(text)
    if options.write:
        marked = re.compile("(?<=<!-- table -->\n).*?(?=<!-- end -->)", flags=re.DOTALL)
        page, count = marked.subn(f"\n{text}\n\n", PAGE.read_text(encoding="utf-8"))
        if count != 1:
            raise SystemExit(f"{PAGE.name} must have the marker <!-- table --> once.")
        write_text(PAGE, page)


if __name__ == "__main__":
    main()
