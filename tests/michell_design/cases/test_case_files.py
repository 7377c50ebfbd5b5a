"""Case files, held against the same vessels built by hand."""

import contextlib
import dataclasses
import inspect
import json
import pickle
import tomllib
import typing
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
from michell import KNOT, InputError, Vessel, Water, shapes
from michell.files.offsets.options import ReadOptions
from michell.files.reading import read_file
from michell_design import read_case
from michell_design.cases.building import build_case
from michell_design.cases.schema import Settings, bodies, validated

BODY = '[[bodies]]\nshape = "wigley"\nlength = 40\nbeam = 3\ndraft = 2\n'
CASE = "format = 1\n" + BODY
HULL = shapes.wigley(40, 3, 2)


@pytest.fixture
def read(folder):
    def read(text, encoding="utf-8"):
        Path("ship.toml").write_text(text, encoding=encoding)
        return read_case("ship.toml")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_least_case(read, encoding):
    case = read(CASE, encoding)
    assert (case.name, case.vessel, case.water, case.speeds) == ("ship", Vessel([HULL]), Water(), ())
    assert case.settings.bodies[0].length == 40
    assert pickle.loads(pickle.dumps(case)) == case


@pytest.mark.parametrize(
    ("keys", "places"),
    [
        ("x = -9\ny = 7", [(-9, 7)]),
        ("spacing = 10", [(0, 5), (0, -5)]),
        ("spacing = 10\nx = 2\ny = 1", [(2, 6), (2, -4)]),
    ],
)
def test_positions(read, keys, places):
    assert read(CASE + keys).vessel == Vessel(HULL.moved(x=x, y=y) for x, y in places)


def test_a_swath_is_the_generators(read):
    arguments = {"length": 50, "diameter": 3.6, "draft": 5.6, "spacing": 18, "strut_length": 12, "strut_beam": 1.5}
    arguments |= {"strut_x": [-11, 12], "slender": True}
    keys = "\n".join(f"{key} = {json.dumps(value)}" for key, value in arguments.items())
    assert read(f'format = 1\n[[bodies]]\nshape = "swath"\n{keys}').vessel == shapes.swath(**arguments)


def test_a_file_is_found_beside_the_case_then_floated_scaled_and_placed(folder):
    (folder / "design" / "hulls").mkdir(parents=True)
    michell.write_hull(HULL.moved(y=3), "design/hulls/a.csv")
    Path("design/a.toml").write_text(
        'format = 1\n[[bodies]]\nfile = "hulls/a.csv"\ndraft = 1.5\ny = -4\nscaled = { length = 60 }'
    )
    whole = read_case("design/a.toml").vessel.hydrostatics
    assert (whole.length, whole.draft, whole.centre_of_buoyancy[1]) == pytest.approx((60, 1.5, -4))


def test_the_whole_vessel_floats_anew(read):
    assert read(CASE + "spacing = 10\n[floating]\nvolume = 150").vessel.hydrostatics.volume == pytest.approx(150)


@pytest.mark.parametrize(
    ("keys", "water"),
    [
        ('kind = "fresh"\ntemperature = 20\ndepth = 9\nwidth = 80', Water.fresh(20, depth=9, width=80)),
        ("temperature = 4\ndensity = 1020", dataclasses.replace(Water.sea(4), density=1020)),
        ("viscosity = 1e-6\ngravity = 9.81", Water(viscosity=1e-6, gravity=9.81)),
    ],
)
def test_water(read, keys, water):
    assert read(f"{CASE}[water]\n{keys}").water == water


@pytest.mark.parametrize(
    ("keys", "speeds"),
    [
        ("speed = 7", [7]),
        ("knots = [10, 12.5]", [10 * KNOT, 12.5 * KNOT]),
        ("froude = { start = 0.2, stop = 0.4, count = 3 }\n[water]\ngravity = 10", [4, 6, 8]),
    ],
)
def test_speeds(read, keys, speeds):
    assert read(f"{CASE}[speeds]\n{keys}").speeds == pytest.approx(speeds)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "format = 1"),
        ("format = true\n" + BODY, "format = 1"),
        ("format = 2\nnovelty = 1", "format 2, and this version of michell reads up to format 1. Upgrade"),
        ("format = 1", "bodies is missing"),
        ("format = 1\nbodies = []", "no bodies"),
        (CASE + BODY * 100, "limit of 100"),
        (CASE.replace("[[bodies]]", "[bodies]"), "double brackets"),
        (CASE.replace("length", "lenght"), "bodies.0: 'lenght' is not a key here. Did you mean 'length'?"),
        (CASE.replace("draft", "Draught"), "Did you mean 'draft'?"),
        (CASE.replace("shape", "shap"), "Did you mean 'shape'?"),
        (CASE.replace("wigley", "wigly"), "Did you mean 'wigley'?"),
        (CASE.replace("beam = 3\n", ""), "bodies.0.beam is missing"),
        (CASE.replace("40", '"40 m"'), "bodies.0.length is '40 m', but must be a number"),
        (CASE.replace("40", "nan"), "finite"),
        (CASE.replace("40", "-1"), "bodies.0.length is -1, but must be greater than 0"),
        (CASE + BODY + "stations = 1", "bodies.1: stations is 1"),
        (CASE + 'file = "a.csv"', "exactly one of the keys file and shape"),
        (CASE + "[speed]\nknots = 3", "Did you mean 'speeds'?"),
        (CASE + "[water]\ntemprature = 3", "water: 'temprature' is not a key here. Did you mean 'temperature'?"),
        (CASE + "[speeds]\nknots = 3\nfroude = 1", "only one of knots and froude"),
        (CASE + "[speeds]\nknots = [3, -1]", "speeds.knots.1 is -1"),
        (CASE + "[speeds]\nknots = { start = 1, stop = 2, count = 1000000 }", "speeds.knots.count"),
        (CASE + "[speeds]\nknots = { start = 1, stop = 2, step = 1 }", "'step' is not a key here. Use one of"),
        (CASE + "[water", "valid TOML"),
        ('format = 1\n[[bodies]]\nfile = "C:\\Users\\a.csv"', "forward slashes"),
        ('format = 1\n[[bodies]]\nfile = "gone.csv"', "gone.csv: Cannot read"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(InputError, match=r"^ship\.toml: ") as caught:
        read(text)
    assert message in str(caught.value)


def test_the_keys_keep_up_with_the_engine():
    assert set(ReadOptions.__annotations__) - {"density"} <= set(bodies.File.model_fields)
    models = [typing.get_args(member)[0] for member in typing.get_args(typing.get_args(bodies.Body)[0])][1:]
    by_shape = {typing.get_args(model.model_fields["shape"].annotation)[0]: model for model in models}
    assert set(by_shape) == set(shapes.__all__)
    for shape, model in by_shape.items():
        shared = {"shape", *bodies._Body.model_fields}
        assert set(inspect.signature(getattr(shapes, shape)).parameters) - shared == set(model.model_fields) - shared


def test_the_json_schema_lists_the_keys():
    schema = json.loads(json.dumps(Settings.model_json_schema()))
    assert schema["required"] == ["format", "bodies"]
    assert "strut_x" in schema["$defs"]["Swath"]["properties"]


def test_a_design_is_varied_by_path_and_built_without_a_disk(read, folder):
    michell.write_hull(HULL, "a.csv")
    settings = read(CASE + 'y = 9\n[[bodies]]\nname = "float"\nfile = "a.csv"').settings
    settings, file = pickle.loads(pickle.dumps((settings, read_file("a.csv"))))
    Path("a.csv").unlink()

    values = {"bodies.0.length": np.int64(50), "bodies.0.y": None, "bodies.float.y": 6, "speeds.speed": np.ones(2)}
    case = build_case(settings.replaced(values).to_dict(), lambda path, options: file)
    assert (case.vessel, case.speeds) == (Vessel([shapes.wigley(50, 3, 2), HULL.moved(y=6)]), (1, 1))
    assert settings.bodies[0].length == 40
    for path, message in [("bodies.flot.x", "'float'"), ("bodies.0.lenth", "'length'"), ("format.a.b", "Shorten")]:
        with pytest.raises(InputError, match=message):
            settings.replaced({path: 1})


PATHS = [
    *("format", "name", "bodies", "bodies.0", "water", "speeds", "floating", "water.kind", "water.temperature"),
    *("speeds.knots", "speeds.froude", "speeds.knots.count", "floating.draft", "floating.trim_deg"),
    *(f"bodies.0.{key}" for key in ("shape", "file", "length", "stations", "x", "y", "spacing", "kind", "freeboard")),
]
VALUES = st.recursive(
    st.one_of(st.booleans(), st.integers(-3, 50), st.floats(), st.text(max_size=3), st.dates(), st.just(10**400)),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["start", "shape", "a"]), inner),
    max_leaves=3,
)


@given(st.dictionaries(st.sampled_from(PATHS), VALUES, max_size=2))
def test_any_value_is_built_or_refused(values):
    with contextlib.suppress(InputError):
        keys = validated(tomllib.loads(CASE)).replaced(values).to_dict()
        assert np.isfinite(build_case(keys, read=None).speeds).all()
