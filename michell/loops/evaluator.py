"""Wave resistance for an optimiser, which holds the grid and the speeds fixed and varies the offsets."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from michell.base.batches import MAX_WORKERS, Batch, Gradients, Grids, allocate, in_chunks, single_grid
from michell.base.checks import Floats, frozen_copy, speed_array, true_or_false, whole_number
from michell.base.errors import InputError, RangeWarning, issue_warnings, unwarned
from michell.base.findings import Finding
from michell.base.limits import MAX_BASIS_SHAPES, MAX_RESULT_BYTES
from michell.base.records import PerSpeed, cached_property
from michell.base.water import Water, as_water
from michell.geometry.hull import Hull
from michell.geometry.measures import Measures
from michell.geometry.vessel import Vessel, hulls_of
from michell.kernels.lanes import WIDTH
from michell.loops.buoyancy import Buoyant
from michell.loops.form import Form
from michell.loops.frameworks import Differentiable
from michell.loops.reduced import ReducedForm
from michell.waves.resistance import checked_rtol, wave_resistance

# The tail, the waves too short for the mesh, is only sampled, so its error can be as large as its value.
# A tail of this many times rtol draws a warning.
_TAIL_LIMIT = 3
# A first warning may be of a harmless share, so one that is this many times greater draws another.
_WORSE = 10


class WaveEvaluator(Buoyant, Differentiable):
    """Wave resistance by thin-ship theory (Michell 1898), as a function of the offsets alone.

    The stations, waterlines, speeds and water are fixed, so the resistance is exactly quadratic in the offsets.

    Offsets are the hull's whole grid, freeboard included, and any leading axes are a batch of hulls. For a
    `Vessel` they are a sequence with an entry for each body, and gradients come back as a tuple. Values have
    the shape (*batch, *speeds), and gradients append (stations, waterlines).

    Offsets may be negative, as they are where an optimiser oversteps a bound. The transom's face, and the
    depth of a slender body's axis, stay those of the hull given here.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies.
    speed
        m/s, one or an array.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.
    real_fluid
        Whether to let the boundary layer weaken a hull's short stern waves.
    rtol
        The relative error allowed, for this hull and for smooth changes of it by some 30 %.
    rough
        Whether to resolve changes from one station to the next as well, at two or more times the cost. An
        optimiser that moves each offset by itself needs this. Without it, such a hull draws a warning, and
        another only if one is ten times as far off.
    workers
        The number of threads that share a batch. Results do not depend on it.

    Attributes
    ----------
    vessel
        The hull or vessel given.
    speed
        m/s.
    water
        The water given, or the default.
    warnings
        The findings for the hull given, which were also raised as `RangeWarning`.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> evaluate = michell.WaveEvaluator(hull, 9.4)
    >>> (evaluate([hull.half_breadths, hull.half_breadths / 2]) / 1000).round()
    array([144.,  36.])
    """

    def __init__(
        self,
        vessel: Hull | Vessel,
        speed: ArrayLike,
        water: Water | None = None,
        *,
        real_fluid: bool = False,
        rtol: float = 1e-4,
        rough: bool = False,
        workers: int = 1,
    ) -> None:
        self._build(vessel, speed, water, real_fluid, rtol, rough, workers)
        issue_warnings(self.warnings)

    def _build(
        self,
        vessel: Hull | Vessel,
        speed: ArrayLike,
        water: Water | None,
        real_fluid: bool,
        rtol: float,
        rough: bool,
        workers: int,
    ) -> None:
        self._workers = whole_number("workers", workers, 1, MAX_WORKERS)
        rough = true_or_false("rough", rough)
        speeds, rtol = frozen_copy(speed_array(speed)), checked_rtol(rtol)
        self.vessel, self.water = vessel, as_water(water)
        self.speed: PerSpeed = speeds if speeds.ndim else speeds.item()
        self.warnings = unwarned(wave_resistance)(vessel, speeds, self.water, rtol=rtol, real_fluid=real_fluid).warnings
        self._form = Form(vessel, speeds.flatten(), self.water, rtol, rough=rough, real_fluid=real_fluid)
        self._several, self._speeds, self._count = isinstance(vessel, Vessel), speeds.shape, speeds.size
        self._rtol, self._tail_limit = rtol, _TAIL_LIMIT * rtol
        # The shape of the offsets for which one kernel call does everything.
        self._single = None if self._several or speeds.ndim or not self._form.bands else self._form.grids[0]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_measures", "_metacentres")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._speeds:  # Pickling can drop the read-only flag.
            self.speed = frozen_copy(self.speed)

    def __call__(self, half_breadths: Grids) -> PerSpeed:
        """Compute the wave resistance of the given offsets.

        Parameters
        ----------
        half_breadths
            The offsets in m, of shape (*batch, stations, waterlines). For a vessel, one such array for each body.

        Returns
        -------
        float or ndarray
            The wave resistance in N, of shape (*batch, *speeds).

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> evaluate = michell.WaveEvaluator(hull, 9.4)
        >>> round(evaluate(hull.half_breadths) / 1000)
        144
        """
        if (grid := single_grid(half_breadths, self._single)) is not None:
            value, tail = self._form.single(grid, None)
            if math.isfinite(value) and tail <= self._tail_limit:
                return value
        return self._evaluate(self._batch(half_breadths), (), warn=True)[0]

    def value_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Compute the wave resistance and its exact derivative by each offset, by the adjoint method.

        Parameters
        ----------
        half_breadths
            The offsets in m, of shape (*batch, stations, waterlines). For a vessel, one such array for each body.

        Returns
        -------
        value : float or ndarray
            The wave resistance in N, of shape (*batch, *speeds).
        gradient : ndarray or tuple of ndarray
            N/m, of shape (*batch, *speeds, stations, waterlines). For a vessel, one for each body.

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> evaluate = michell.WaveEvaluator(hull, 9.4)
        >>> value, gradient = evaluate.value_and_gradient(hull.half_breadths)
        >>> round(float((gradient * hull.half_breadths).sum()) / value, 6)  # The resistance is quadratic.
        2.0
        """
        form = self._form
        if (grid := single_grid(half_breadths, self._single)) is not None:
            gradient = np.empty(grid.shape)
            value, tail = form.single(grid, gradient)
            if math.isfinite(value) and tail <= self._tail_limit:
                return value, gradient
        value, gradients = self._evaluate(self._batch(half_breadths), form.grids, warn=True)
        return value, tuple(gradients) if self._several else gradients[0]

    def hessian_product(self, direction: Grids) -> Gradients:
        """Multiply the Hessian of the wave resistance by a change of the offsets. It is the same at every hull.

        Parameters
        ----------
        direction
            The change of the offsets in m, of shape (*batch, stations, waterlines). For a vessel, one for each body.

        Returns
        -------
        ndarray or tuple of ndarray
            The change of the gradient in N/m, of shape (*batch, *speeds, stations, waterlines).

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> evaluate = michell.WaveEvaluator(hull, 9.4)
        >>> evaluate.hessian_product(0.01 * hull.half_breadths).shape == hull.half_breadths.shape
        True
        """
        products = self._evaluate(self._batch(direction, "direction"), self._form.grids)[1]
        return tuple(products) if self._several else products[0]

    def position_gradient(self, half_breadths: Grids) -> Floats:
        """Compute the exact derivatives of the wave resistance by the position of each body.

        Parameters
        ----------
        half_breadths
            The offsets in m, of shape (*batch, stations, waterlines). For a vessel, one such array for each body.

        Returns
        -------
        ndarray
            The derivatives by x and by y in N/m, of shape (*batch, *speeds, bodies, 2).

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=40, beam=3, draft=2)
        >>> evaluate = michell.WaveEvaluator(michell.Vessel.catamaran(hull, spacing=8), 8.0)
        >>> evaluate.position_gradient([hull.half_breadths, hull.half_breadths]).shape
        (2, 2)
        """
        batch = self._batch(half_breadths)
        gradients = allocate(batch.count, self._count, len(self._form.grids), 2)
        values = allocate(batch.count, self._count)
        with np.errstate(invalid="ignore", over="ignore"):
            in_chunks(
                lambda start, stop: self._form.position_gradients(batch, start, stop, values, gradients),
                batch.count,
                self._form.chunk,
                self._workers,
            )
        self._checked(batch, values)
        return gradients.reshape(batch.shape + self._speeds + gradients.shape[2:])

    def volume_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Compute the displaced volume and its derivative by each offset.

        Parameters
        ----------
        half_breadths
            The offsets in m, of shape (*batch, stations, waterlines). For a vessel, one such array for each body.

        Returns
        -------
        volume : float or ndarray
            m³, of shape (*batch,).
        gradient : ndarray or tuple of ndarray
            m³/m, of shape (*batch, stations, waterlines). For a vessel, one for each body.

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> evaluate = michell.WaveEvaluator(hull, 9.4)
        >>> round(evaluate.volume_and_gradient(hull.half_breadths)[0], -2)
        2800.0
        """
        return self._measures.volume(self._batch(half_breadths))

    def wetted_area_and_gradient(self, half_breadths: Grids) -> tuple[PerSpeed, Gradients]:
        """Compute the wetted area and its derivative by each offset.

        The profile, as seen from the side, stays that of the evaluator's own hull.

        Parameters
        ----------
        half_breadths
            The offsets in m, of shape (*batch, stations, waterlines). For a vessel, one such array for each body.

        Returns
        -------
        area : float or ndarray
            m², of shape (*batch,).
        gradient : ndarray or tuple of ndarray
            m²/m, of shape (*batch, stations, waterlines). For a vessel, one for each body.

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> evaluate = michell.WaveEvaluator(hull, 9.4)
        >>> round(evaluate.wetted_area_and_gradient(hull.half_breadths)[0], -2)
        1500.0
        """
        return self._measures.wetted_area(self._batch(half_breadths))

    def reduced(self, basis: Grids, parent: Grids | None = None) -> ReducedForm:
        """Write the wave resistance of `parent` + Σ w_i `basis`[i] as a small quadratic form in the weights w.

        Parameters
        ----------
        basis
            n changes of the offsets in m, of shape (n, stations, waterlines). For a vessel, each body has such an
            array, and one weight moves all bodies.
        parent
            The offsets in m at which all weights are zero. By default, those of the evaluator's own hull.

        Returns
        -------
        ReducedForm
            The wave resistance as a function of the weights.

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> evaluate = michell.WaveEvaluator(hull, 9.4)
        >>> form = evaluate.reduced([hull.half_breadths])
        >>> round(form([-0.5]) / 1000)
        36
        """
        shapes = self._batch(basis, "basis")
        if len(shapes.shape) != 1 or not 0 < shapes.count <= MAX_BASIS_SHAPES:
            raise InputError(
                f"basis is a batch of the shape {shapes.shape}, but must be a list of 1 to {MAX_BASIS_SHAPES:,} grids."
            )
        # The matrices, or the shapes' amplitudes and their pulls.
        numbers = max(self._count * shapes.count, 4 * WIDTH * self._form.bands * len(self._form.grids))
        if 8 * shapes.count * numbers > MAX_RESULT_BYTES:
            raise InputError(
                f"A reduced form of {shapes.count:,} shapes at {self._count:,} speeds would take over "
                f"{MAX_RESULT_BYTES / 1e9:g} GB. Use fewer shapes or speeds."
            )
        own = [hull.half_breadths for hull in hulls_of(self.vessel)]
        start = Batch(own, self._form.grids, True) if parent is None else self._batch(parent, "parent")
        if start.shape:
            raise InputError(f"parent is a batch of the shape {start.shape}, but must be one hull or vessel.")
        self._evaluate(shapes, ())  # Either raises if it is not finite.
        self._evaluate(start, ())
        stacks = [
            np.vstack([start.grids(body, 0, 1), shapes.grids(body, 0, shapes.count)]).reshape(-1, *grid)
            for body, grid in enumerate(self._form.grids)
        ]
        matrices = self._form.matrices(Batch(stacks, self._form.grids, True), _TAIL_LIMIT * self._rtol)
        return ReducedForm(matrices.reshape(self._speeds + matrices.shape[1:]))

    @cached_property
    def _measures(self) -> Measures:
        return Measures(self.vessel, self._workers)

    def _batch(self, values: Grids, name: str = "half_breadths") -> Batch:
        return Batch(values, self._form.grids, self._several, name)

    def _evaluate(
        self, batch: Batch, grids: Sequence[tuple[int, ...]], *, warn: bool = False
    ) -> tuple[PerSpeed, list[Floats]]:
        form = self._form
        gradients = [allocate(batch.count, self._count, *grid) for grid in grids]
        values = allocate(batch.count, self._count)
        tails, limit = [0.0], self._tail_limit if warn else math.inf

        def work(start: int, stop: int) -> None:
            tails.append(form.evaluate(batch, start, stop, values, gradients, limit))

        in_chunks(work, batch.count, form.chunk, self._workers)
        if warn and self._tail_limit < max(tails) < math.inf:
            self._tail_limit = _WORSE * max(tails)
            finding = Finding(
                "rough-offsets",
                "These offsets are rougher or blunter than the evaluator's own hull: {share:most .2%} of the "
                "resistance is in waves that it does not resolve, and that part is only an estimate. "
                "Build the evaluator with `rough=True`, or on a hull like this one.",
                share=max(tails),
            )
            warnings.warn(finding, RangeWarning, stacklevel=3)
        shape = batch.shape + self._speeds
        return self._checked(batch, values), [each.reshape(shape + each.shape[2:]) for each in gradients]

    def _checked(self, batch: Batch, values: Floats) -> PerSpeed:
        if not self._form.bands:  # At rest the kernels add nothing up, so a NaN would not show.
            self._measures.volume(batch)
        shape = batch.shape + self._speeds
        if not shape and math.isfinite(value := values.item()):
            return value
        if not np.isfinite(values).all():
            raise batch.fault(values)
        return values.reshape(shape)


def unwarned_evaluator(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None = None,
    *,
    real_fluid: bool = False,
    rtol: float = 1e-4,
    rough: bool = False,
    workers: int = 1,
) -> WaveEvaluator:
    """Build a `WaveEvaluator` without raising its `warnings`, for a caller that passes them on."""
    evaluator = WaveEvaluator.__new__(WaveEvaluator)
    evaluator._build(vessel, speed, water, real_fluid, rtol, rough, workers)
    return evaluator
