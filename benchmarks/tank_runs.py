"""Run the library's models by either method, and keep the panel method's flows on disk."""

import contextlib
import functools
import hashlib
import json
import multiprocessing
import os
import sys
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np

import empirical
import michell
import seakeeping
from empirical.methods import CHECKING_METHOD, protocol
from empirical.resistance.options import checked_options
from empirical.resistance.total import summed, terms_of
from michell.base import Floats, unwarned
from michell.files.text.disk import write_text
from michell.geometry import hulls_of
from tank import Model

CACHE = Path(__file__).parents[1] / ".benchmarks" / "flows"
METHODS = {"thin-ship": {}, "plain": {"real_fluid": False}, "panel": {"method": "panel"}}
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")


@contextlib.contextmanager
def quiet():
    """The library reaches past the theory's range on purpose."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", michell.RangeWarning)
        yield


class Flow(NamedTuple):
    """One run, in m, degrees and N. With no result the numbers are NaN, and `reason` says why.

    By panels, `wave` is that of the inviscid flow, which no constant changes.
    """

    sinkage: float = np.nan
    trim_deg: float = np.nan
    wave: float = np.nan
    total: float = np.nan
    uncertainty: float = np.nan
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Prediction:
    """A model's runs by one method."""

    model: Model
    flows: list[Flow]
    method: str = "thin-ship"

    def computed(self, quantity: str) -> Floats:
        """Return "total", "uncertainty", "sinkage" or "trim_deg" in the units of the model's runs."""
        unit = {"sinkage": self.model.length, "trim_deg": 1}.get(quantity, self.model.unit_force)
        return np.array([getattr(flow, quantity) for flow in self.flows]) / unit

    def errors(self, quantity: str = "total") -> Floats:
        """Return each run's error, relative for the total. It is NaN with no measurement or no result."""
        computed, measured = self.computed(quantity), self.model.runs[quantity]
        return computed / measured - 1 if quantity == "total" else computed - measured

    @property
    def failures(self) -> list[tuple[float, str]]:
        """The Froude number and the reason of each run that has no result."""
        runs = zip(self.model.runs["froude"], self.flows, strict=True)
        return [(froude, flow.reason or "no reason given") for froude, flow in runs if not np.isfinite(flow.total)]

    def waves(self) -> list[float]:
        """Return each run's wave resistance with the constants now in force. No panels are solved."""
        runs = zip(self.flows, self.afloat, self.model.speeds.tolist(), strict=True)
        return [self._wave(*run) if np.isfinite(run[0].wave) else np.nan for run in runs]

    def rebuilt(self, waves: list[float] | None = None) -> "Prediction":
        """Return the totals with the constants now in force, at the same attitudes."""
        options, flows = checked_options(self.model.vessel, correlation_allowance=0, **METHODS[self.method]), []
        for flow, vessel, speed, wave in zip(
            self.flows, self.afloat, self.model.speeds.tolist(), waves or self.waves(), strict=True
        ):
            if np.isfinite(wave):
                result = summed(vessel, protocol.Flow(speed, wave), terms_of(vessel, speed, self.model.water, options))
                flow = flow._replace(total=result.total, uncertainty=result.uncertainty)
            flows.append(flow)
        rebuilt = replace(self, flows=flows)
        vars(rebuilt)["afloat"] = self.afloat
        return rebuilt

    @functools.cached_property
    @quiet()
    def afloat(self) -> list:
        """The vessel of each run, at its attitude."""
        vessel = self.model.vessel
        return [
            vessel.refloated(sinkage=flow.sinkage, trim_deg=flow.trim_deg)
            if self.model.free and np.isfinite(flow.wave)
            else vessel
            for flow in self.flows
        ]

    def _wave(self, flow: Flow, vessel, speed: float) -> float:
        if self.method == "panel":
            return flow.wave * CHECKING_METHOD.share_left(vessel, speed, self.model.water)
        # The vessel keeps its sources, which were corrected with other constants.
        vars(vessel).pop("_prepared_in_real_fluid", None)
        corrected = self.method != "plain"
        return unwarned(michell.wave_resistance)(vessel, speed, self.model.water, real_fluid=corrected).resistance


def solve(model: Model, method: str) -> list[Flow]:
    """Compute each run. If the curve is refused, its speeds are tried one by one."""
    arguments, keywords = (model.vessel, model.speeds, model.water), {"correlation_allowance": 0, **METHODS[method]}
    count = len(model.runs)
    try:
        with quiet():
            if model.free:
                run = seakeeping.running_attitude(*arguments, **model.towing, **keywords)
                columns, reasons = (run.sinkage, run.trim_deg, run.wave_resistance, run.resistance), run.reason
            else:
                run = empirical.total_resistance(*arguments, **keywords)
                columns, reasons = (np.zeros(count), np.zeros(count), run.wave, run.total), None
    except michell.InputError as error:
        if count == 1:
            return [Flow(reason=str(error))]
        return [flow for index in range(count) for flow in solve(model.only([index]), method)]
    if reasons is None:
        reasons = [" ".join(run.warnings)] * count
    rows = np.column_stack([np.ma.filled(column, np.nan) for column in (*columns, run.uncertainty)])
    if len(rows) != count:
        raise RuntimeError(f"{model.name} has {count} runs, but {len(rows)} came back.")
    flows = [
        Flow(*row.tolist()) if np.isfinite(row).all() else Flow(reason=str(reason))
        for row, reason in zip(rows, reasons, strict=True)
    ]
    if method != "panel":
        return flows
    shares = Prediction(model, [flow._replace(wave=1 + 0 * flow.wave) for flow in flows], method).waves()
    return [flow._replace(wave=flow.wave / share) for flow, share in zip(flows, shares, strict=True)]


def solver_checksum(*inputs: bytes) -> str:
    """Return a name that changes with the panel method's source, and with what it is given."""
    sources = sorted((Path(michell.__file__).parent / "panels").rglob("*.py"))
    code = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
    return hashlib.sha256(b"".join([code, *inputs])).hexdigest()[:12]


def _stored(model: Model, cache: Path) -> list[Flow]:
    """Return the panel flows, solving only the runs that the model's file lacks."""
    inputs = [repr((model.water, model.free, model.length, model.tow_height)).encode()]
    for hull in hulls_of(model.vessel):
        inputs += [np.asarray(part).tobytes() for part in (hull.stations, hull.waterlines, hull.half_breadths, hull.y)]
    path = cache / f"{model.name}-{solver_checksum(*inputs)}.json"
    known = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    keys = [f"{froude:.6f}" for froude in model.runs["froude"]]
    if missing := [index for index, key in enumerate(keys) if key not in known]:
        for index, flow in zip(missing, solve(model.only(missing), "panel"), strict=True):
            known[keys[index]] = flow._asdict()
        cache.mkdir(parents=True, exist_ok=True)
        write_text(path, json.dumps(known, indent=1, sort_keys=True))
    return [Flow(**known[key]) for key in keys]


def _flows(model: Model, method: str, cache: Path | None) -> list[Flow]:
    if method != "panel" or cache is None:
        return solve(model, method)
    return Prediction(model, _stored(model, cache), method).rebuilt().flows


def in_processes(work, items, jobs: int):
    """Yield the work's result for each item in turn."""
    if jobs == 1:
        yield from map(work, items)
        return
    # BLAS reads these as it loads, so the workers are spawned, not forked.
    with mock.patch.dict(os.environ, _ONE_THREAD), multiprocessing.get_context("spawn").Pool(jobs) as pool:
        yield from pool.imap(work, items)


def predict(models: list[Model], method: str, *, jobs: int = 1, cache: Path | None = CACHE) -> list[Prediction]:
    """Run the models. Only the panel method uses the cache, and its totals are always rebuilt from the flows."""
    work, predictions = functools.partial(_flows, method=method, cache=cache), []
    for model, flows in zip(models, in_processes(work, models, jobs), strict=True):
        predictions.append(Prediction(model, flows, method))
        if method == "panel":
            print(f"{len(predictions)}/{len(models)} {model.name}", file=sys.stderr)
    return predictions
