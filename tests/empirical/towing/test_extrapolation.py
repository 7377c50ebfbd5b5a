"""Model to ship, against table 2 of Bui, Bondarenko & Boiko (2012), and the reading of towing tests."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
from empirical import extrapolate, read_towing_test
from michell import KNOT, InputError, RangeWarning, Water

TANK, SEA = Water(density=997, viscosity=8.97e-7), Water(density=1025, viscosity=1.1884e-6)
SWATH = {"scale": 40, "lengths": [32] * 4, "wetted_areas": [159.3, 70.5] * 2, "water": SEA, "model_water": TANK}
RUNS = {"model_speed": [2.75, 2.875, 3.0], "model_resistance": [5.06, 5.551, 6.08], "model_air": [0.125, 0.136, 0.149]}


def test_the_papers_three_rows():
    ship = extrapolate(**RUNS, **SWATH, model_friction_line="prandtl-schlichting")
    assert ship.speed == pytest.approx([17.393, 18.183, 18.974], abs=1e-3)
    assert ship.total == pytest.approx([209.781e3, 232.132e3, 256.739e3], rel=0.005)
    assert ship.residuary_coefficient == pytest.approx(np.array([1.515e-3, 1.608e-3, 1.720e-3]) / 2, rel=0.01)


def test_the_papers_friction_columns(data):
    table = np.loadtxt(data / "tank" / "bui_2012_swath.csv", delimiter=",", skiprows=1)
    ship = extrapolate(table[:, 0], 1.0, **SWATH)
    assert ship.body_friction[:, :2] == pytest.approx(1000 * table[:, 2:4], rel=0.01)
    assert ship.roughness / 2 == pytest.approx(1000 * table[:, 4], rel=0.01)


def test_each_body_has_its_own_reynolds_number_and_form_factor():
    water = Water(density=1000, viscosity=1e-6)
    bodies = {"lengths": [100, 10], "wetted_areas": [1000, 100], "form_factor": [0.2, 0.5]}
    ship = extrapolate(2, 60, scale=25, **bodies, water=water, model_water=water)
    friction = 50e3 * np.array([1000 * 0.075 / 7**2, 100 * 0.075 / 6**2])
    model = 2000 * np.array([1.6, 0.16]) * 0.075 / (np.log10([8e6, 8e5]) - 2) ** 2
    assert ship.body_friction == pytest.approx(friction)
    assert ship.total == pytest.approx((60 - model @ [1.2, 1.5]) * 25**3 + friction @ [1.2, 1.5] + 50e3 * 1100 * 5e-4)


@given(st.floats(1, 5), st.floats(0, 0.5))
def test_a_model_of_full_size_is_its_ship(speed, form_factor):
    same = {"scale": 1, "water": TANK, "model_water": TANK, "correlation_allowance": 0}
    ship = extrapolate(speed, 9 * speed**2, lengths=3, wetted_areas=2, form_factor=form_factor, **same)
    assert (ship.speed, ship.total) == pytest.approx((speed, 9 * speed**2))


def test_a_vessel_gives_its_own_lengths_and_areas():
    vessel = michell.shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=32, strut_beam=1)
    ship = extrapolate(**RUNS, scale=40, vessel=vessel, water=SEA, model_water=TANK)
    assert ship.roughness == pytest.approx(5e-4 * 512.5 * ship.speed**2 * vessel.hydrostatics.wetted_area)
    assert ship.body_friction.shape == (3, 4)


def test_rest_gives_zeros_and_too_little_resistance_is_said_and_not_negative():
    with pytest.warns(RangeWarning, match="At 1 of 2 test points, the fastest at 3 m/s"):
        ship = extrapolate([0, 3], [0.01, 2], **SWATH)
    assert ship.total[0] == 0
    assert ship.residuary.tolist() == [0, 0]


def test_a_wrong_unit_is_noticed():
    with pytest.warns(RangeWarning, match="Check the units and the scale"):
        extrapolate(3, 6080, **SWATH)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"scale": 0}, "scale is 0"),
        ({"model_resistance": [5, -1, 6]}, r"model_resistance\[1\] is -1"),
        ({"model_resistance": [5, 6]}, r"model_resistance has the shape \(2,\)"),
        ({"lengths": [32]}, "1 lengths and 4 wetted areas"),
        ({"lengths": [32, 32, 32, -1]}, "length is -1"),
        ({"lengths": None}, "in one way"),
        ({"form_factor": [0.1, 0.2]}, r"form_factor has the shape \(2,\)"),
        ({"model_friction_line": "hughes"}, "model_friction_line is 'hughes'"),
    ],
)
def test_bad_input(changes, words):
    with pytest.raises(InputError, match=words):
        extrapolate(**RUNS | SWATH | changes)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "runs.csv").write_text(text, encoding="utf-8")
        return read_towing_test(tmp_path / "runs.csv", **options)

    return read


@pytest.mark.parametrize(
    ("header", "speed_unit", "force_unit"),
    [
        ("Speed (m/s);Resistance (N)", 1, 1),
        ("model_speed_m_s;total_resistance_kN", 1, 1000),
        ("V [kn];RT [kN]", KNOT, 1000),
        ("Vm, knots;Rtm, kgf", KNOT, 9.80665),
        ("U_M, м/с;R_TM, Н", 1, 1),  # noqa: RUF001
        ("Carriage velocity, m s⁻¹;Towing force, mN", 1, 0.001),
        ("speed ft/s;drag lbf", 0.3048, 4.44822),
        ("ModelSpeed (m/s);TotalDrag (g)", 1, 0.00980665),
        ("V/(m/s);R/N", 1, 1),
        ("Fn;R_N", 2 * 9.80665**0.5, 1),
        ("Froude number;Fx [N]", 2 * 9.80665**0.5, 1),
        ("Resistance test, speed series\nScale;40\nSpeed;Resistance\n[kts];[kN]", KNOT, 1000),
        ("# Geschwindigkeit m/s;Widerstand N", 1, 1),
    ],
)
def test_headings_and_units(read, header, speed_unit, force_unit):
    test = read(f"{header}\n0,5;2,25\n0,75;6\n", length=4)
    assert test.warnings == ()
    assert test.speed == pytest.approx(np.array([0.5, 0.75]) * speed_unit)
    assert test.resistance == pytest.approx(np.array([2.25, 6]) * force_unit, rel=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "Run,Fn,Vs (kn),Vm (m/s),Rn,RF (N),RT (N),Air drag (N),RTS (kN),Trim\n"
        "A1,.1,9,1,1e6,2,3,0.5,99,0\nA2,.2,18,2,2e6,4,8,0.75,199,-1\n",
        "V m/s,Total count,Drag N,Air temp,Air N\n1,7,3,20,0.5\n2,9,8,21,0.75\n",
        "Speed m/s  Resistance N  Air N\n1 3 0.5\n2 8 0.75\n",
        "Speed, m/s, Drag, N, R_AA, N\n1,3,0.5\n2,8,0.75\n",
        "Speed (m/s),1,2\nResistance (N),3,8\nAir (N),0.5,0.75\n",
    ],
)
def test_layouts(read, text):
    test = read(text)
    assert (test.speed.tolist(), test.resistance.tolist(), test.air.tolist()) == ([1, 2], [3, 8], [0.5, 0.75])


@pytest.mark.parametrize(("name", "value"), [("ct", 0.005), ("1000 CT", 5), ("C_T x 10^3", 5), ("CT·10³", 5)])
def test_coefficients(read, name, value):
    assert read(f"V m/s,{name}\n2,{value}\n", wetted_area=3, water=TANK).resistance == pytest.approx([0.03 * 997])


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Test 12"], [], [None, "Speed", "Drag"], [None, "m/s", "kgf"], [None, 1, 2], [None, 2, 5]):
        book.active.append(row)
    book.save(tmp_path / "runs.xlsx")
    assert read_towing_test(tmp_path / "runs.xlsx").resistance == pytest.approx([19.6133, 49.03325])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,3\n2,8\n", "no names"),
        ("speed m/s,drag\n1,3\n2,8\n", "'drag' states no known unit, and was read in N"),
        ("speed m/s,drag N\n1,3\n1.5,\n2,8\n", "1 of 3 rows, first at row 3"),
    ],
)
def test_what_is_assumed_is_said(read, text, words):
    with pytest.warns(RangeWarning, match=words):
        assert read(text).resistance.tolist() == [3, 8]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "Found no columns"),
        ("V m/s,R (10^-3 N)\n1,2\n", "Found no columns"),
        ("x,y,z\n1,2,3\n", "Found no columns"),
        ("speed m/s,drag N\n1,3\n2,8O\n3,9\n", "Row 3, column 2: '8O'"),
        ("speed m/s,drag N\n1,3\n2,-8\n", "Row 3, column 2: The resistance is -8"),
        ("speed m/s,drag N\n1,5,3,25\n", "beyond the last named column"),
        ("speed m/s,drag 1 N,drag 2 N\n1,3,4\n", "Rename or remove"),
        ("Fn,drag N\n0.3,3\n", "Give the model's length"),
        ("speed m/s,CT\n1,5.2\n", "1000 CT"),
    ],
)
def test_bad_tables(read, text, words):
    with pytest.raises(InputError, match=f"runs.csv: .*{words}"):
        read(text)
