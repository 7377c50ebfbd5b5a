"""Total resistance for an optimiser, of hulls that are free to sink and trim."""

import functools
import math
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from empirical import TotalEvaluator
from empirical.resistance.total import KEYWORDS
from michell import Finding, Hull, InputError, RangeWarning, Vessel, Water
from michell.base import (
    Batch,
    Floats,
    Gradients,
    Grids,
    PerSpeed,
    allocate,
    finite_number,
    in_chunks,
    issue_warnings,
    known_keywords,
    merged,
)
from michell.geometry import hulls_of
from seakeeping.attitude.balance import Balance, Outcome
from seakeeping.attitude.drives import Drive, Shaft, pull_of
from seakeeping.attitude.expansion import Expansion, Solution
from seakeeping.attitude.fins import Fin
from seakeeping.attitude.forces import Forces
from seakeeping.attitude.ship import Ship
from seakeeping.attitude.solver import OutOfReachError

_OWN_KEYWORDS = ("centre_of_mass_z", "drive", "shaft", "fins", "rough")
_TOTAL_KEYWORDS = tuple(name for name in KEYWORDS if name not in ("method", "fineness", "angles"))
_RISE, _TRIM, _ADDED = range(3)
_CHUNK_NUMBERS = 1 << 20
_MEND = " Check the result by running_attitude, or build the evaluator on a hull like this one."
_FAR = Finding("far-from-parent", "These offsets are too far from the evaluator's own for a sure attitude." + _MEND)
_UNSTABLE = Finding("stability-lost", "These offsets lose most of the stability of the evaluator's own hull." + _MEND)


class RunningEvaluator(TotalEvaluator):
    """The resistance, sinkage and trim of `running_attitude` as functions of the offsets alone, with their gradients.

    It is called as `empirical.TotalEvaluator` is, and has the same measures of the hulls at rest. Each hull keeps its
    own displacement, with its centre of mass above its own centre of buoyancy. The balance of forces is expanded about
    the given vessel's, to second order in smooth changes. That takes some 350 flows for each speed and distinct body.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies, as it floats at rest. It must have a stable attitude at every speed.
    speed
        m/s, one or an array.
    water
        Deep, open sea water at 15 °C if not given.
    centre_of_mass_z
        The height of the centre of mass above the waterline at rest, m.
    drive, shaft, fins
        As in `running_attitude`.
    rough
        Whether the offsets may be rough, as in `michell.WaveEvaluator`.
    **keywords
        Those of `empirical.TotalEvaluator`, such as `calibration` and `workers`.

    Attributes
    ----------
    vessel, speed, water
        As given.
    waves
        The `michell.WaveEvaluator` of the waves alone, with the vessel held fixed and no calibration.
    warnings
        What was raised as `RangeWarning` for the hull given.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> evaluate = RunningEvaluator(hull, 15.66)
    >>> (evaluate([hull.half_breadths, 0.9 * hull.half_breadths]) / 1e6).round(1)
    array([1.2, 1. ])
    """

    def __init__(
        self,
        vessel: Hull | Vessel,
        speed: ArrayLike,
        water: Water | None = None,
        *,
        centre_of_mass_z: float = 0.0,
        drive: Drive | None = None,
        shaft: Shaft | None = None,
        fins: Iterable[Fin] = (),
        rough: bool = False,
        **keywords: Any,
    ) -> None:
        known_keywords(keywords, (*_OWN_KEYWORDS, *_TOTAL_KEYWORDS), "an argument of RunningEvaluator")
        own: dict[str, Any] = {"centre_of_mass_z": centre_of_mass_z, "drive": drive, "shaft": shaft, "fins": fins}
        self._prepare(vessel, speed, water, rough=rough, **own, **keywords)
        issue_warnings(self.warnings)

    def _prepare(
        self, vessel: Hull | Vessel, speed: ArrayLike, water: Water | None, *, rough: bool = False, **keywords: Any
    ) -> None:
        height = finite_number("centre_of_mass_z", keywords.pop("centre_of_mass_z", 0.0))
        drive, shaft, fins = keywords.pop("drive", None), keywords.pop("shaft", None), keywords.pop("fins", ())
        if isinstance(appendages := keywords.get("appendages"), Iterable):  # Two calls read them.
            keywords["appendages"] = tuple(appendages)
        balance = Balance(
            vessel, speed, water, centre_of_mass=(None, height), drive=drive, shaft=shaft, fins=fins, **keywords
        )
        super()._prepare(vessel, speed, water, rough=rough, **keywords)
        outcomes = balance.solve()
        found = (finding for outcome in outcomes for finding in outcome.findings)
        self.warnings = merged([*self.warnings, *balance.fixed.warnings, *found])
        self._units, self._has_warned = (-balance.ship.length, math.degrees(1), 1.0), False
        self._series = [
            self._expanded(index, *pair, shaft)
            for index, pair in enumerate(zip(balance.forces(0.0), outcomes, strict=True))
        ]

    def _expanded(self, index: int, forces: Forces, outcome: Outcome, shaft: Shaft | None) -> Expansion:
        reason = outcome.reason
        if outcome.state:
            try:
                return Expansion(forces, outcome.state, functools.partial(self._quantities, index, forces, shaft))
            except OutOfReachError as error:
                reason = "a small change has none, since " + error.cause
        template = (
            "The evaluator needs a running attitude at every speed, but at {speed:speed} {reason}. "
            "Leave out that speed, or start from another vessel."
        )
        raise InputError(Finding("no-running-attitude", template, speed=forces.speed, reason=reason))

    def _quantities(
        self, index: int, parent: Forces, shaft: Shaft | None, hulls: Sequence[Hull], attitudes: Floats
    ) -> Floats:
        """Return the imbalance of some bodies at the speed of this `index`, and their added resistance."""
        ship = Ship(Vessel(hulls), self.water, None, (None, parent.ship.centre_of_mass[1]))
        pull = pull_of(parent.pull.drive, shaft, ship.centre_of_mass)
        forces = Forces(ship, parent.speed, parent.options, pull, parent.foils)
        grids = [hull.half_breadths for hull in hulls]
        held = np.ravel(super().__call__(grids if isinstance(self.vessel, Vessel) else grids[0]))[index]
        # Over the parent's weight, the buoyancy is linear in the offsets, and each body adds its own.
        states, heavier = map(forces.state, attitudes), ship.weight / parent.ship.weight
        return np.transpose([(*heavier * state.imbalance, state.resistance - held) for state in states])

    def __call__(self, half_breadths: Grids) -> PerSpeed:
        """Return the total resistance at the running attitude, N, of shape (*batch, speeds). One speed drops its axis.

        Parameters
        ----------
        half_breadths
            m: the hull's (nx, nz) grid with any leading axes for a batch, or for a vessel a sequence of such grids.

        Returns
        -------
        float or array
            N.
        """
        held = super().__call__(half_breadths)
        return self._balanced(self._batch(half_breadths), _ADDED, held)

    def value_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Return the total resistance, N, and its derivative by each offset, N/m, with the attitude free to follow.

        Parameters
        ----------
        half_breadths
            m: the hull's (nx, nz) grid with any leading axes for a batch, or for a vessel a sequence of such grids.

        Returns
        -------
        values, gradients
            N as (*batch, speeds), and N/m with (nx, nz) appended. A vessel has a gradient for each body.
        """
        (held, gradients), batch = super().value_and_gradient(half_breadths), self._batch(half_breadths)
        return self._balanced(batch, _ADDED, held, gradients if batch.several else (gradients,)), gradients

    def attitude(self, half_breadths: Grids) -> tuple[PerSpeed, PerSpeed]:
        """Return the sinkage at mid-length, m, and the trim in degrees, each of shape (*batch, speeds).

        Parameters
        ----------
        half_breadths
            m: the hull's (nx, nz) grid with any leading axes for a batch, or for a vessel a sequence of such grids.

        Returns
        -------
        sinkage, trim_deg
            Positive down, and positive bow up.
        """
        batch = self._batch(half_breadths)
        return self._balanced(batch, _RISE), self._balanced(batch, _TRIM)

    def sinkage_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Return the sinkage at mid-length, m, and its derivative by each offset.

        Parameters
        ----------
        half_breadths
            m: the hull's (nx, nz) grid with any leading axes for a batch, or for a vessel a sequence of such grids.

        Returns
        -------
        values, gradients
            m as (*batch, speeds), positive down, and m/m with (nx, nz) appended.
        """
        return self._with_gradients(self._batch(half_breadths), _RISE)

    def trim_deg_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Return the trim in degrees, and its derivative by each offset.

        Parameters
        ----------
        half_breadths
            m: the hull's (nx, nz) grid with any leading axes for a batch, or for a vessel a sequence of such grids.

        Returns
        -------
        values, gradients
            Degrees as (*batch, speeds), positive bow up, and degrees/m with (nx, nz) appended.
        """
        return self._with_gradients(self._batch(half_breadths), _TRIM)

    def _with_gradients(self, batch: Batch, result: int) -> tuple[PerSpeed, Gradients]:
        shape, gradients = batch.shape + np.shape(self.speed), []
        for grid in (hull.half_breadths.shape for hull in hulls_of(self.vessel)):
            gradients.append(allocate(batch.count, len(self._series), *grid).reshape(shape + grid))
            gradients[-1].fill(0)
        return self._balanced(batch, result, 0.0, gradients), tuple(gradients) if batch.several else gradients[0]

    def _balanced(self, batch: Batch, result: int, held: PerSpeed = 0.0, gradients: Sequence[Floats] = ()) -> PerSpeed:
        """Return one of a solution's results plus what is `held`. Add its derivatives to any `gradients`."""
        shape, values = batch.shape + np.shape(self.speed), allocate(batch.count, len(self._series))
        values.reshape(shape)[...] = held
        targets = [each.reshape(*values.shape, each.shape[-2] * each.shape[-1]) for each in gradients]
        size = max(_CHUNK_NUMBERS // sum(hull.half_breadths.size for hull in hulls_of(self.vessel)), 1)
        unit, doubts = self._units[result], set[Finding]()

        def work(chunk: int, _: int) -> None:
            hulls = slice(chunk * size, min((chunk + 1) * size, batch.count))
            grids = [batch.grids(body, hulls.start, hulls.stop) for body in range(len(batch.arrays))]
            for speed, series in enumerate(self._series):
                with np.errstate(all="ignore"):
                    solution = Solution(series, grids)
                    if targets:
                        solution.differentiate(result, unit, [each[hulls, speed] for each in targets])
                    values[hulls, speed] += unit * solution.results[result]
                if not (solution.is_near and solution.is_stable):
                    doubts.add(_FAR if solution.is_stable else _UNSTABLE)

        # The chunks are the same for any number of workers, and so are the last bits of the matrix products.
        in_chunks(work, -(-batch.count // size), 1, self._workers)
        if not np.isfinite(values).all():
            raise batch.fault(values)
        if doubts and not self._has_warned:
            self._has_warned = True
            warnings.warn(_UNSTABLE if _UNSTABLE in doubts else _FAR, RangeWarning, stacklevel=3)
        return values.reshape(shape) if shape else values.item()


unwarned_running_evaluator = RunningEvaluator._unwarned  # noqa: SLF001 - this file's own class
"""Build a `RunningEvaluator` that lists its findings and does not raise them."""
