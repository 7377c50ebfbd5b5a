"""Batches of offsets, and the threads that work through them."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, place, real_array, refuse_traced
from michell.base.errors import InputError
from michell.base.limits import MAX_RESULT_BYTES

MAX_WORKERS = 1024

# An array for a hull, and a sequence of them for a vessel.
Grids: TypeAlias = ArrayLike | Sequence[ArrayLike]
Gradients: TypeAlias = Any


class Batch:
    """Each body's offsets, with leading axes that broadcast to one `shape`. Nothing is copied until it is needed."""

    def __init__(
        self, half_breadths: Any, grids: Sequence[tuple[int, ...]], several: bool, name: str = "half_breadths"
    ) -> None:
        self.several, self.name = several, name
        if several and not (isinstance(half_breadths, Sequence | np.ndarray) and np.iterable(half_breadths)):
            refuse_traced(name, half_breadths)
            raise InputError(f"{name} is {half_breadths!r:.60}, but must be a list of grids, one for each body.")
        if several and len(half_breadths) != len(grids):
            raise InputError(
                f"{name} has {len(half_breadths)} entries, but the vessel has {len(grids)} bodies. "
                "Give a list with a grid, or a batch of grids, for each body. A SWATH's mesh has a body for each "
                "pontoon and strut, unless it is read with kind='hull'."
            )
        self.arrays = []
        for body, (values, grid) in enumerate(zip(half_breadths if several else (half_breadths,), grids, strict=True)):
            array = (
                values if type(values) is np.ndarray and values.dtype.kind == "f" else self._real(body, values, grid)
            )
            if array.shape[-2:] != grid:
                raise InputError(
                    f"{self._name(body)} has the shape {array.shape}, but must end in {grid}: a row for each of the "
                    "hull's stations and a column for each of its waterlines, freeboard included."
                )
            self.arrays.append(array)
        self.shape: tuple[int, ...] = self.arrays[0].shape[:-2]
        if several and any(array.shape[:-2] != self.shape for array in self.arrays):
            shapes = [array.shape[:-2] for array in self.arrays]
            try:
                self.shape = np.broadcast_shapes(*shapes)
            except ValueError:
                raise InputError(f"The bodies' batches have the shapes {shapes}, but must broadcast to one.") from None
        self.count = math.prod(self.shape)

    def grids(self, body: int, start: int, stop: int) -> Floats:
        """Return some of a body's grids as (hulls, offsets), in the one kind of array that kernels are compiled for."""
        array = self.arrays[body]
        if array.shape[:-2] != self.shape:
            array = np.broadcast_to(array, self.shape + array.shape[-2:])
        if array.ndim > 3 and not array.flags.c_contiguous:
            array = array[np.unravel_index(np.arange(start, stop), self.shape)]
        elif array.ndim > 2:
            array = array.reshape(-1, *array.shape[-2:])[start:stop]
        grids = np.ascontiguousarray(array, np.float64).reshape(stop - start, -1)
        if not grids.flags.aligned:
            grids = grids.copy()
        grids.setflags(write=False)
        return grids

    def fault(self, values: Floats) -> InputError:
        """Explain the first of (hulls, ...) `values` that is not finite."""
        index = int(np.argwhere(~np.isfinite(values))[0, 0])
        hull = np.unravel_index(index, self.shape)
        which = f"Hull {', '.join(str(number) for number in hull)} of the batch: " if hull else ""
        for body, array in enumerate(self.arrays):
            grid = self.grids(body, index, index + 1).reshape(array.shape[-2:])
            for cell in map(tuple, np.argwhere(~np.isfinite(grid))):
                name = place(self._name(body), (*hull, *cell) if array.shape[:-2] == self.shape else cell)
                return InputError(f"{which}{name} is {grid[cell]}, but offsets must be finite.")
        return InputError(f"{which}The offsets are so large that the result overflows. Give them in metres.")

    def _name(self, body: int) -> str:
        return f"{self.name}[{body}]" if self.several else self.name

    def _real(self, body: int, values: Any, grid: tuple[int, ...]) -> Floats:
        try:
            return real_array(self._name(body), values)
        except InputError:
            for index, item in enumerate(values if isinstance(values, list | tuple) else ()):
                name = f"{self._name(body)}[{index}]"
                shape = real_array(name, item).shape
                if len(shape) == 2 and shape != grid:
                    raise InputError(
                        f"Hull {index} of the batch: {name} has the shape {shape}, but must have {grid}."
                    ) from None
            raise


def single_grid(half_breadths: Grids, shape: tuple[int, ...] | None) -> Floats | None:
    """Return offsets in the one kind of array that kernels are compiled for, or None unless they have this shape."""
    if type(half_breadths) is not np.ndarray or half_breadths.shape != shape:
        return None
    flags, grid = half_breadths.flags, half_breadths
    if grid.dtype != np.float64 or not (flags.c_contiguous and flags.aligned):
        if grid.dtype.kind != "f":
            return None
        grid = np.array(grid, np.float64, order="C")
    elif not flags.writeable:
        return grid
    grid = grid.view()
    grid.setflags(write=False)
    return grid


def allocate(hulls: int, *shape: int) -> Floats:
    """Return room for the results of a batch, or refuse it."""
    if 8 * hulls * math.prod(shape) > MAX_RESULT_BYTES:
        raise InputError(
            f"The results for {hulls:,} hulls, of {math.prod(shape):,} numbers each, would take over "
            f"{MAX_RESULT_BYTES / 1e9:g} GB. Pass fewer hulls at a time."
        )
    return np.empty((hulls, *shape))


def in_chunks(work: Callable[[int, int], None], count: int, size: int, workers: int) -> None:
    """Call `work(start, stop)` over a range, in chunks of at most `size`, between which Ctrl-C is heard."""
    if count <= size and (workers == 1 or count < 2):
        if count:
            work(0, count)
        return None
    size = min(size, -(-count // workers))
    starts = iter(range(0, count, size))

    def drain() -> None:
        try:
            for start in starts:
                work(start, min(start + size, count))
        finally:  # After a failure or Ctrl-C, leave the other threads nothing more to take.
            for _ in starts:
                pass

    if workers == 1:
        return drain()
    from concurrent.futures import ThreadPoolExecutor  # A new pool each time, as one would not survive a fork.

    with ThreadPoolExecutor(workers - 1) as pool:
        others = [pool.submit(drain) for _ in range(workers - 1)]
        drain()
        for other in others:
            other.result()
    return None
