"""Towing tests in head waves, and the score of a method against them.

The score of a quantity is the RMS error over one curve, divided by that curve's measured peak, and averaged over the
curves. Heave is over a, pitch over ka, and the added resistance over ρga²B²/L.
"""

import csv
import math
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np

import michell
from michell.base import HEAVE, PITCH, RegularWaves
from seakeeping.motions import damping
from seakeeping.motions.model import MotionModel

QUANTITIES = ("heave", "pitch", "added_resistance")
WATER = michell.Water(density=1000)


class Test(NamedTuple):
    """One model at one speed. `measured` has, for each quantity, the wavelengths over the length and the values."""

    name: str
    hull: michell.Hull
    length: float
    froude: float
    centre_of_mass_z: float
    wave_amplitude: float
    measured: dict[str, tuple[np.ndarray, np.ndarray]]

    @property
    def hull_name(self):
        return self.name.partition(",")[0]

    @property
    def ratios(self):
        """Every wavelength at which something was measured, over the length."""
        return np.unique(np.concatenate([ratios for ratios, _ in self.measured.values()]))

    def model(self, method):
        """Return the model as it was loaded, with the constants of the damping as they now stand."""
        centre, gyradii = (None, self.centre_of_mass_z), (None, 0.25 * self.length, None)
        return MotionModel(self.hull, WATER, method=method, centre_of_mass=centre, gyradii=gyradii)

    def waves(self, ratios):
        """Return head waves of some lengths, over the model's."""
        speed, ones = self.froude * math.sqrt(WATER.gravity * self.length), np.ones(len(ratios))
        return RegularWaves(speed, WATER.gravity, math.tau / (ratios * self.length), -ones, 0 * ones)


class Flow:
    """A test's potential flow by one method, solved once. Its motions can then be found with any constants."""

    def __init__(self, test, method, ratios=None):
        self.test, self.method, self.ratios = test, method, test.ratios if ratios is None else ratios
        self._met = test.model(method).meet(test.waves(self.ratios))

    def computed(self, constants=damping.FITTED):
        """Return each quantity at each wavelength."""
        test = self.test
        with mock.patch.object(damping, "FITTED", constants):
            motions, resistance = test.model(self.method).motions(self._met, test.wave_amplitude)
        unit = WATER.density * WATER.gravity * test.hull.hydrostatics.beam**2 / test.length
        values = abs(motions[:, HEAVE]), abs(motions[:, PITCH]) / self._met.waves.wave_number, resistance / unit
        return dict(zip(QUANTITIES, values, strict=True))

    def errors(self, constants=damping.FITTED):
        """Return each quantity's RMS error over its measured peak, or NaN if it was not measured."""
        computed, errors = self.computed(constants), dict.fromkeys(QUANTITIES, np.nan)
        for name, (at, values) in self.test.measured.items():
            errors[name] = _relative(np.interp(at, self.ratios, computed[name]), values)
        return np.array(list(errors.values()))


def score(tests, method):
    """Return the mean error in each of the `QUANTITIES`."""
    return np.nanmean([Flow(test, method).errors() for test in tests], axis=0)


def _rows(data, name):
    with Path(data, "tank", "waves", name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _curve(points):
    """Average the repeated runs of some (wavelength, value) points."""
    at, values = np.transpose(list(points))
    ratios = np.unique(at)
    return ratios, np.array([values[at == ratio].mean() for ratio in ratios])


def journee_hull(length, beam, draft, fullness):
    """Return one of Journée's (1992) Wigley hulls."""
    u, v = np.linspace(-1, 1, 81)[:, None], np.linspace(-1, 0, 21)
    shape = (1 - v**2) * (1 - u**2) * (1 + 0.2 * u**2) + fullness * v**2 * (1 - v**8) * (1 - u**2) ** 4
    return michell.Hull(u[:, 0] * length / 2, v * draft, shape * beam / 2)


def journee(data):
    """Return Journée's (1992) tests under way. The added resistance of hull I at Fn 0.4 is noise, and is left out."""
    runs, tests = _rows(data, "journee1992_wigley_motions.csv"), []
    for model in _rows(data, "journee1992_wigley_models.csv"):
        length, *shape = (float(model[key]) for key in ("length_m", "beam_m", "draft_m", "alpha"))
        hull, own = journee_hull(length, *shape), [run for run in runs if run["hull"] == model["hull"]]
        for froude in sorted({float(run["fn"]) for run in own} - {0}):
            curve, measured = [run for run in own if float(run["fn"]) == froude], {}
            for name, column in zip(QUANTITIES, ("heave", "pitch_l", "raw"), strict=True):
                points = [(float(run["lambda_over_l"]), float(run[column])) for run in curve if run[column]]
                if points and (model["hull"], froude, column) != ("I", 0.4, "raw"):
                    measured[name] = _curve((at, value * (at if name == "pitch" else 1)) for at, value in points)
            amplitude = np.mean([float(run["wave_amplitude_cm"]) for run in curve if run["wave_amplitude_cm"]]) / 100
            height = float(model["zg_above_waterline_m"])
            tests.append(
                Test(f"Wigley {model['hull']}, Fn {froude}", hull, length, froude, height, amplitude, measured)
            )
    return tests


def _ship(data, name):
    return michell.read_hull(Path(data, "tank", "hulls", f"{name}.csv"))


def kcs(data):
    """Return case 2.10 of the Tokyo 2015 workshop, which measured the mean of the total resistance.

    The calm water's share of that is known well enough only for the three longest waves.
    """
    runs, length, speed, wetted_area, calm = _rows(data, "kcs_t2015_case2.10.csv"), 6.0702, 2.017, 6.6177, 3.8
    hull = _ship(data, "kcs").scaled(length / 7.2786)
    ratios, heave, pitch, heights, totals = _columns(
        runs, "lambda_over_l", "heave", "pitch", "wave_height_m", "ct_mean_e3"
    )
    added = (totals - calm) / 1000 * 0.5 * speed**2 * wetted_area
    added /= WATER.gravity * (heights / 2 * hull.hydrostatics.beam) ** 2 / length
    measured = dict(zip(QUANTITIES, [(ratios, heave), (ratios, pitch), (ratios[-3:], added[-3:])], strict=True))
    froude = speed / math.sqrt(WATER.gravity * length)
    return Test("KCS, Fn 0.26", hull, length, froude, 0.378 - 0.285, heights.mean() / 2, measured)


def kvlcc2(data):
    """Return Lee et al.'s tests, as Kim et al. (2017) plot them.

    The table gives neither the centre of mass, taken at the waterline, nor the waves' amplitude, taken as L/200.
    """
    runs, length = _rows(data, "kvlcc2_lee_head_15.5kn.csv"), 320 / 58
    measured = {
        name: _curve((float(run["lambda_over_l"]), float(run["value"])) for run in runs if run["quantity"] == column)
        for name, column in zip(QUANTITIES, ("heave", "pitch", "raw"), strict=True)
    }
    return Test("KVLCC2, Fn 0.142", _ship(data, "kvlcc2"), length, 0.142, 0.0, length / 200, measured)


def _wigley3(data, froude):
    return next(test for test in journee(data) if test.name == f"Wigley III, Fn {froude}")


def _columns(runs, *names):
    return (np.array([float(run[name]) for run in runs]) for name in names)


def _relative(computed, measured):
    return np.sqrt(np.mean(np.abs(computed - measured) ** 2)) / np.abs(measured).max()


def wave_load_errors(data, method, froude):
    """Return the errors in the heave force and the pitch moment on Journée's hull III, held still. Phases count."""
    runs = [run for run in _rows(data, "journee1992_wigley3_wave_loads.csv") if float(run["fn"]) == froude]
    test, (ratios,) = _wigley3(data, froude), _columns(runs, "lambda_over_l")
    waves, errors = test.waves(ratios), {}
    exciting = test.model(method).meet(waves).forces.exciting
    for name, mode, unit in (("force3", HEAVE, 6119), ("moment5", PITCH, 2874 * waves.wave_number)):
        amplitudes, phases = _columns(runs, name, f"{name}_phase_deg")
        errors[name] = _relative(exciting[:, mode] / unit, amplitudes * np.exp(1j * np.radians(phases)))
    return errors


def coefficient_errors(data, method, froude):
    """Return the errors in the added masses and dampings of Journée's hull III, driven in heave and in pitch.

    Those of the potential flow alone are compared. At Fn 0.2 the lowest frequencies met the tank's walls, and are out.
    """
    test, errors = _wigley3(data, froude), {}
    runs = [run for run in _rows(data, "journee1992_wigley3_coefficients.csv") if float(run["fn"]) == froude]
    mass, length = WATER.density * test.hull.hydrostatics.volume, test.length
    for driven, mode, other in (("heave", HEAVE, PITCH), ("pitch", PITCH, HEAVE)):
        own = [run for run in runs if run["driven"] == driven and (froude > 0.2 or float(run["omega_nd"]) > 1.7)]
        (omega,) = _columns(own, "omega_nd")
        # The head waves that are met at those frequencies. All are over √(g/L).
        frequency = (np.sqrt(1 + 4 * froude * omega) - 1) / (2 * froude)
        radiation = test.model(method).meet(test.waves(math.tau / frequency**2)).forces.radiation
        for row, suffix in ((mode, "self"), (other, "cross")):
            force = radiation[:, row, mode] / (mass * WATER.gravity * length ** ([row, mode].count(PITCH) - 1))
            added_mass, damped = _columns(own, f"a_{suffix}", f"b_{suffix}")
            errors[f"A{row + 1}{mode + 1}"] = _relative(force.real / omega**2, added_mass)
            errors[f"B{row + 1}{mode + 1}"] = _relative(-force.imag / omega, damped)
    return errors
