"""A vessel in one sea: the speed that it holds, and a train of waves with its motions in them."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from michell.base import Floats
from michell_design.cases.case import Case, keys_of, with_keys
from michell_design.cases.seaway import Seaway, seas_of
from michell_design.jobs.motions.study import study_motions
from seakeeping import Sea, SustainedSpeed

# The train's frequencies, as shares of the peak's. Steps that grow keep the train from repeating itself.
_EDGES = np.geomspace(0.6, 3.0, 61)
_SEED = 1


@dataclass(frozen=True, eq=False)
class InSea:
    """The statistics in a sea, and regular waves whose sum is one long-crested record of that sea.

    Attributes
    ----------
    wavenumbers, frequencies
        Of each wave: rad/m, and rad/s as the vessel meets it at the speed held.
    elevation, heave, pitch, roll
        The complex amplitude of each wave at the centre of mass, and of the motions that it causes: m and rad.
    centre
        The x and z of the centre of mass, m.
    """

    sea: Sea
    held: SustainedSpeed
    wavenumbers: Floats
    frequencies: Floats
    elevation: NDArray[np.complex128]
    heave: NDArray[np.complex128]
    pitch: NDArray[np.complex128]
    roll: NDArray[np.complex128]
    centre: tuple[float, float]


def in_sea(case: Case) -> InSea:
    """Put a case's vessel in the one sea of its ``[speed_loss]``, as ``michell speed-loss`` does."""
    (sea,) = seas_of(case).seas
    held = Seaway(case).sustained(sea)

    edges = _EDGES * math.tau / sea.peak_period
    frequencies = np.sqrt(edges[1:] * edges[:-1])
    wavenumbers = frequencies**2 / case.water.gravity
    phases = np.random.default_rng(_SEED).uniform(0, math.tau, len(frequencies))
    elevation = np.sqrt(2 * sea.density(frequencies) * np.diff(edges)) * np.exp(1j * phases)

    waves = {
        "wavelength": (math.tau / wavenumbers).tolist(),
        "heading_deg": sea.heading_deg,
        "wave_amplitude": sea.significant_height / 2,
    }
    height = {key: value for key, value in keys_of(case)["speed_loss"].items() if key == "centre_of_mass_z"}
    sailing = dataclasses.replace(with_keys(case, motions=waves, attitude=height), speeds=(float(held.speed),))
    response = study_motions(sailing).response
    heave, pitch, roll = (
        elevation * np.ma.filled(motion, 0).ravel() for motion in (response.heave, response.pitch, response.roll)
    )
    met = np.ravel(response.encounter_frequency)
    return InSea(sea, held, wavenumbers, met, elevation, heave, pitch, roll, response.centre_of_mass)
