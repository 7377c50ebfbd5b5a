"""Resistance in the weights of a few basis shapes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from michell.base.batches import allocate, in_chunks
from michell.base.checks import Floats, place, real_array
from michell.base.errors import InputError
from michell.base.records import PerSpeed, Record
from michell.loops.frameworks import Differentiable, Signature

_CHUNK_NUMBERS = 1 << 16


@dataclass(frozen=True, eq=False)
class ReducedForm(Record, Differentiable):
    """The wave resistance of a parent plus Σ w_i shape_i, from `WaveEvaluator.reduced`.

    Attributes
    ----------
    matrix
        (*speeds, n + 1, n + 1), symmetric, such that R = v · matrix · v with v = (1, w_1, … w_n), in N.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> form = michell.WaveEvaluator(hull, 9.4).reduced([hull.half_breadths])
    >>> form.matrix.shape
    (2, 2)
    """

    matrix: Floats

    def __call__(self, weights: ArrayLike) -> PerSpeed:
        """Compute the wave resistance at the given weights.

        Parameters
        ----------
        weights
            The weight of each basis shape, without unit, of shape (*batch, n).

        Returns
        -------
        float or ndarray
            The wave resistance in N, of shape (*batch, *speeds).

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> form = michell.WaveEvaluator(hull, 9.4).reduced([hull.half_breadths])
        >>> (form([[0.0], [-0.5]]) / 1000).round()
        array([144.,  36.])
        """
        return self._evaluate(weights, gradient=False)[0]

    def value_and_gradient(self, weights: ArrayLike) -> tuple[PerSpeed, Floats]:
        """Compute the wave resistance and its derivative by each weight.

        Parameters
        ----------
        weights
            The weight of each basis shape, without unit, of shape (*batch, n).

        Returns
        -------
        value : float or ndarray
            The wave resistance in N, of shape (*batch, *speeds).
        gradient : ndarray
            N, of shape (*batch, *speeds, n).

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> form = michell.WaveEvaluator(hull, 9.4).reduced([hull.half_breadths])
        >>> value, gradient = form.value_and_gradient([0.0])
        >>> (gradient / value).round(6)
        array([2.])
        """
        return self._evaluate(weights, gradient=True)

    def _signature(self) -> Signature:
        return Signature("weights", [(self.matrix.shape[-1] - 1,)], False, self.matrix.shape[:-2])

    def _evaluate(self, weights: ArrayLike, *, gradient: bool) -> tuple[PerSpeed, Floats]:
        size = self.matrix.shape[-1]
        given = real_array("weights", weights)
        if given.shape[-1:] != (size - 1,):
            raise InputError(f"weights has the shape {given.shape}, but must end in {size - 1}: one for each shape.")
        flat, rows = given.reshape(-1, size - 1), self.matrix.reshape(-1, size)
        gradients = allocate(len(flat), len(rows) // size, (size - 1) * gradient)
        values = allocate(len(flat), len(rows) // size)

        def work(start: int, stop: int) -> None:
            vectors = np.ones((stop - start, size))
            vectors[:, 1:] = flat[start:stop]
            products = (vectors @ rows.T).reshape(stop - start, -1, size)
            values[start:stop] = np.einsum("hsi,hi->hs", products, vectors)
            if gradient:
                gradients[start:stop] = 2 * products[..., 1:]

        with np.errstate(invalid="ignore", over="ignore"):
            in_chunks(work, len(flat), max(_CHUNK_NUMBERS // len(rows), 1), 1)
        if not np.isfinite(values).all():
            hull = np.unravel_index(np.argwhere(~np.isfinite(values))[0, 0], given.shape[:-1])
            raise InputError(
                f"{place('weights', hull)} holds a value that is not finite, or so large that it overflows."
            )
        shape = given.shape[:-1] + self.matrix.shape[:-2]
        return values.reshape(shape) if shape else values.item(), gradients.reshape(*shape, gradients.shape[-1])
