"""What every evaluator of offsets tells of how its hulls float."""

from typing import Any

from michell.base.batches import Gradients, Grids
from michell.base.checks import Floats, finite_number
from michell.base.records import cached_property
from michell.geometry.stability import Metacentres


class Buoyant:
    """Gives the centre of buoyancy and the stability to a class that has a `vessel`, `_measures` and `_batch`."""

    def centre_of_buoyancy_and_gradient(self: Any, half_breadths: Grids) -> tuple[Floats, Gradients]:
        """Compute the centre of the volume that is displaced at rest, and its derivative by each offset.

        Parameters
        ----------
        half_breadths
            The offsets in m, of shape (*batch, stations, waterlines). For a vessel, one such array for each body.

        Returns
        -------
        centre : ndarray
            Its x, y and z in m, of shape (*batch, 3).
        gradient : ndarray or tuple of ndarray
            m/m, of shape (*batch, 3, stations, waterlines). For a vessel, one for each body.
        """
        centres: tuple[Floats, Gradients] = self._measures.centre_of_buoyancy(self._batch(half_breadths))
        return centres

    def metacentric_heights_and_gradient(
        self: Any, half_breadths: Grids, centre_of_mass_z: float
    ) -> tuple[Floats, Gradients]:
        """Compute the metacentric heights at rest, GM = z_B + I / ∇ - z_G, and their derivatives by each offset.

        Parameters
        ----------
        half_breadths
            The offsets in m, of shape (*batch, stations, waterlines). For a vessel, one such array for each body.
        centre_of_mass_z
            The height of the centre of mass above the waterline, m.

        Returns
        -------
        heights : ndarray
            The transverse and the longitudinal height in m, of shape (*batch, 2).
        gradient : ndarray or tuple of ndarray
            m/m, of shape (*batch, 2, stations, waterlines). For a vessel, one for each body.

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> evaluate = michell.WaveEvaluator(hull, 9.4)
        >>> evaluate.metacentric_heights_and_gradient(hull.half_breadths, centre_of_mass_z=-2)[0].round()
        array([  1., 120.])
        """
        height = finite_number("centre_of_mass_z", centre_of_mass_z)
        metacentres, gradients = self._metacentres(self._batch(half_breadths))
        return metacentres - height, gradients

    @cached_property
    def _metacentres(self: Any) -> Metacentres:
        return Metacentres(self.vessel, self._measures)
