"""What the public call takes, returns and warns of."""

import json
import os
import pickle
import subprocess
import sys
import warnings

import numpy as np
import pytest

import michell
from hulls import UNIT_SPEED, reference_vessel
from michell import Hull, InputError, RangeWarning, Vessel, shapes, wave_resistance
from michell.waves.resistance import prepare

HULL = shapes.wigley(100, 10, 6.25, stations=81, waterlines=21)
CATAMARAN = Vessel.catamaran(HULL, 30)


@pytest.mark.parametrize("speed", [10.0, 10, np.float32(10), np.float64(10), np.array(10.0)])
def test_a_scalar_speed_gives_floats(speed):
    waves = wave_resistance(CATAMARAN, speed)
    assert waves.to_dict() == wave_resistance(CATAMARAN, 10.0).to_dict()
    assert {type(waves.speed), type(waves.resistance), type(waves.coefficient), type(waves.error)} == {float}
    assert waves.components.shape == (2, 2)


def test_an_array_of_speeds_gives_arrays_of_its_shape():
    waves = wave_resistance(CATAMARAN, [[0, 8, 9], [10, 11, 12]])
    assert waves.components.shape == (2, 3, 2, 2)
    assert waves.resistance[1, 0] == pytest.approx(wave_resistance(CATAMARAN, 10.0).resistance, rel=1e-4)
    assert (waves.resistance[0, 0], waves.coefficient[0, 0], waves.error[0, 0]) == (0, 0, 0)
    assert json.loads(json.dumps(waves.to_dict()))["speed"] == [[0, 8, 9], [10, 11, 12]]
    assert waves.to_pandas()["resistance"].tolist() == waves.resistance.ravel().tolist()


@pytest.mark.parametrize("speed", [10.0, [10.0, 11.0]])
def test_results_are_read_only_and_pickle(speed):
    waves = wave_resistance(CATAMARAN, speed)
    copy = pickle.loads(pickle.dumps(waves))
    assert copy.to_dict() == waves.to_dict()
    assert not waves.components.flags.writeable
    assert not copy.components.flags.writeable


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"speed": -1.0}, "speed is -1"),
        ({"speed": [1, np.nan]}, r"speed\[1\] is nan"),
        ({"speed": np.inf}, "speed is inf"),
        ({"speed": 1e9}, "Froude number"),
        ({"speed": []}, "0 speeds"),
        ({"speed": "10"}, "real numbers"),
        ({"speed": np.ones(100_001)}, "100,000"),
        ({"rtol": 0}, "rtol"),
        ({"rtol": np.nan}, "rtol"),
        ({"angles": 1}, "angles"),
        ({"angles": 2.5}, "angles"),
        ({"angles": 10**9}, "2,000,000"),
        ({"water": 1025}, "michell.Water"),
        ({"vessel": "hull.csv"}, "read_hull"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        wave_resistance(**{"vessel": HULL, "speed": 10.0} | arguments)


@pytest.mark.parametrize(
    ("vessel", "arguments", "message"),
    [
        (shapes.wigley(100, 25, 6), {}, "too full"),
        (Hull([0, 1, 2, 3, 4, 5, 6], [-1, 0], np.full((7, 2), 0.5)), {}, "too full"),
        (Vessel.catamaran(HULL, 5), {}, "cut through each other"),
        (Vessel([HULL, HULL.moved(x=50)]), {}, "cut through each other"),
        (HULL, {"speed": [2.0, 3.0, 10.0]}, "too coarse"),
        (shapes.wigley(100, 10, 6, waterlines=3), {"speed": 6.0}, "too coarse"),
        (HULL, {"angles": 6}, "did not reach 1% with 6 angles"),
        (Hull([0, 50], [-1, 0], np.ones((2, 2)), transom="closed"), {"rtol": 1e-12}, "did not reach rtol"),
    ],
)
def test_each_finding_is_warned_of_once_at_the_callers_line(vessel, arguments, message):
    with pytest.warns(RangeWarning, match=message) as caught:
        waves = wave_resistance(vessel, **{"speed": 10.0} | arguments)
    assert [str(warning.message) for warning in caught] == list(waves.warnings)
    assert [warning.filename for warning in caught] == [__file__]


def test_normal_vessels_get_no_warning():
    sunk_strut = Vessel([shapes.spheroid(1, 0.08, 0.08), shapes.strut(0.5, 0.03, 0.08)])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for vessel in (reference_vessel("tandem_swath"), reference_vessel("trimaran"), sunk_strut):
            assert wave_resistance(vessel, 0.2 * UNIT_SPEED).warnings == ()


@pytest.mark.parametrize("vessel", [HULL, CATAMARAN, shapes.spheroid(100, 8, 20)])
def test_extreme_speeds_give_finite_numbers(vessel):
    waves = wave_resistance(vessel, [5e-324, 1e-200, 1e-99, 1e-10, 1e-6, 1e-3, 0.1, 1e3, 3e4])
    assert np.isfinite([waves.resistance, waves.coefficient, waves.error]).all()
    assert (waves.resistance >= 0).all()
    assert (np.diff(waves.resistance[:7]) >= 0).all()


def test_identical_bodies_share_one_amplitude():
    twin = Hull(HULL.stations + 0.1, HULL.waterlines, HULL.half_breadths, y=40)
    vessel = Vessel([HULL, shapes.strut(10, 1, 1).moved(y=-30), twin])
    assert prepare(vessel).sources.sheet.tolist() == [0, 1, 0]


def run_python(code, **environment):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | environment)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize("package", ["michell", "empirical", "seakeeping"])
def test_importing_loads_no_heavy_library(package):
    heavy = {"matplotlib", "pandas", "trimesh", "openpyxl", "click", "rich", "pydantic"}
    heavy |= {f"scipy.{part}" for part in ("interpolate", "linalg", "optimize", "special")}  # Numba loads bare scipy.
    assert run_python(f"import sys, {package}; print(sorted(set(sys.modules) & {heavy}))") == "[]"


def test_it_runs_where_no_cache_folder_is_writable():
    code = """
import tempfile
def refuse(*arguments, **keywords):
    raise PermissionError
tempfile.TemporaryFile = refuse  # how Numba probes a folder
import michell
from michell.kernels.grid import is_sound
michell.shapes.strut(10, 1, 1)
print(is_sound.stats.cache_path, len(is_sound.signatures))
"""
    assert run_python(code) == "None 1"
    assert michell.kernels.grid.is_sound.stats.cache_path
