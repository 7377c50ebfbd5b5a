"""No result jumps with the draft or the trim: each lies close to the mean of its neighbours."""

import functools
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
from michell import shapes

DRAFT_STEP, TRIM_STEP = 0.002, 0.01
FROUDE = np.array([0.15, 0.22, 0.25, 0.3, 0.4, 0.6])

TWIN = {"length": 32, "diameter": 2, "draft": 3, "spacing": 12, "strut_beam": 1}
GENERATED = {
    "wigley": lambda: shapes.wigley(100, 10, 6.25),
    "strut": lambda: shapes.strut(10, 1, 1),
    "round_bilge": lambda: shapes.round_bilge(60, 8, 2.5),
    "round_bilge, shallow transom": lambda: shapes.round_bilge(40, 5, 1.6, transom_ratio=0.05, buoyancy_centre=0),
    "pontoon": lambda: shapes.pontoon(30, 3, 3),
    "spheroid": lambda: shapes.spheroid(30, 3, 1.8),
    "body_of_revolution": lambda: shapes.body_of_revolution(np.linspace(0, 20, 41), np.linspace(1, 0, 41) ** 0.5, 2),
    "swath": lambda: shapes.swath(**TWIN, strut_length=30),
    "swath, tandem": lambda: shapes.swath(**TWIN, strut_length=9, strut_x=[7, -7]),
}
TENTHS = np.array([0, 0.5, *range(1, 10), 9.5, 10])
FILES = {
    "F50HullPRT.stl": {"waterline": 0},
    "F50HullSTB.stl": {"waterline": 0},
    "SecLine.dat": {"waterline": 5},
    "cargo_OffsetTable.txt": {"station_spacing": 10, "waterline_spacing": 1, "draft": 3},
    "delftship_motorboat_Cotas.xlsx": {"draft": 1.25},
    "dsyhs25_offsets.csv": {"draft": 0.464},
    "dtmb5415.stl": {"draft": 6.15},
    "dtmb5415_offsets.csv": {"draft": 6.15},
    "hull_30fr.gf": {"draft": 4},
    "in.mlt": {},
    "off1.mlt": {"length": 6.099, "draft": 0.1501},
    "series60_cb70_bare_matrix.txt": {
        "beam": 17.4,
        "draft": 7,
        "stations": 12.192 * TENTHS,
        "waterlines": 7 * np.array([0, 0.075, 0.25, 0.5, 0.75, 1, 1.25, 1.5]),
    },
    "series_60.iges": {"waterline": 0},
    "vlcc_roh2017.csv": {"draft": 20, "station_spacing": 16},
    "wigley.iges": {"waterline": 0},
    "wigley.stl.gz": {"draft": 0.0625},
    "wigley_long_format.csv": {"length": 100, "beam": 10, "draft": 6.25},
}
TANK = [
    *("athena", "kcs", "kvlcc2", "npl", "series60"),
    *(f"series60-{number}" for number in (*range(4210, 4221), 4231)),
    *(f"sysser{number}" for number in (1, 17, 25, 29, 44, 47, 60)),
]


@functools.cache
def vessel_from(path):
    if path.suffix == ".iges":
        pytest.importorskip("OCP")
    with warnings.catch_warnings(action="ignore"):
        return michell.read_vessel(path, **FILES.get(path.name, {}))


def departure(values):
    values = np.array(values)
    return np.abs(2 * values[1:-1] / (values[2:] + values[:-2]) - 1).max()


def check(floated, length):
    speeds = FROUDE * np.sqrt(9.80665 * length)
    assert departure([empirical.total_resistance(one, speeds).total for one in floated]) < 0.002
    assert departure([michell.wave_resistance(one, speeds[1:]).resistance for one in floated]) < 0.004


def check_about(vessel, draft_share, trim_deg):
    """Step the draft, and then the trim. Both also pass through rest, where the grid is the hull's own."""
    rest, steps = vessel.hydrostatics, np.arange(-4, 5)
    for share, trim in ((0, 0), (draft_share, trim_deg)):
        drafts = rest.draft * (1 + share + DRAFT_STEP * steps)
        check([vessel.refloated(draft=draft, trim_deg=trim) for draft in drafts], rest.length)
        check([vessel.refloated(draft=drafts[4], trim_deg=trim + TRIM_STEP * step) for step in steps], rest.length)


attitudes = given(draft_share=st.floats(-0.15, 0.15), trim_deg=st.floats(-1, 1))
few = settings(derandomize=True, deadline=None, max_examples=4)


@pytest.mark.parametrize("name", GENERATED)
@few
@attitudes
def test_generated_hulls(name, draft_share, trim_deg):
    check_about(GENERATED[name](), draft_share, trim_deg)


@pytest.mark.parametrize("name", [*(f"hulls/{name}" for name in FILES), *(f"tank/hulls/{name}.csv" for name in TANK)])
@few
@attitudes
def test_files(data, name, draft_share, trim_deg):
    check_about(vessel_from(data / name), draft_share, trim_deg)


@pytest.mark.parametrize(
    "name",
    [
        "hulls/dtmb5415_offsets.csv",
        "hulls/dsyhs25_offsets.csv",
        "hulls/delftship_motorboat_Cotas.xlsx",
        "tank/hulls/sysser44.csv",
    ],
)
def test_a_table_read_anew_at_each_draft(data, name):
    rest = vessel_from(data / name).hydrostatics
    drafts = rest.draft * (1 + DRAFT_STEP * np.arange(-30, 10))
    check([michell.read_hull(data / name, draft=draft) for draft in drafts], rest.length)


def test_a_trimmed_swath_gets_no_transom():
    vessel = shapes.swath(**TWIN, strut_length=30)
    floated = [vessel.refloated(trim_deg=trim) for trim in np.linspace(-1.5, 1.5, 301)]
    assert not any(one.hydrostatics.transom_area for one in floated)
    assert departure([empirical.total_resistance(one, 9.0).total for one in floated]) < 0.002


def test_the_frigates_transom_fades_as_it_leaves_the_water(data):
    frigate, drafts = vessel_from(data / "hulls/dtmb5415.stl"), np.arange(5.4, 6.2, 0.01)
    areas = np.array([frigate.refloated(draft=draft).hydrostatics.transom_area for draft in drafts])
    assert areas[0] == 0
    assert (np.diff(areas) >= 0).all()
    # The face is under 11 m broad.
    assert np.diff(areas).max() < 11 * 0.01
    assert areas[-1] > 3.5


def test_a_shallow_forefoot_gains_length_steadily(data):
    foiler = vessel_from(data / "hulls/F50HullPRT.stl")
    lengths = [foiler.refloated(sinkage=sinkage).hydrostatics.length for sinkage in np.arange(-0.02, 0.09, 0.002)]
    # Its keel rises 1 in 19.
    assert np.abs(np.diff(lengths)).max() < 21 * 0.002


@pytest.mark.parametrize("name", ["hulls/dtmb5415.stl", "tank/hulls/npl.csv"])
def test_the_loads_are_continuous(data, name):
    vessel = vessel_from(data / name)
    speed = 0.4 * np.sqrt(9.80665 * vessel.hydrostatics.length)
    trims = TRIM_STEP * np.arange(-40, 10)
    loads = [michell.hydrodynamic_loads(vessel.refloated(trim_deg=trim), speed) for trim in trims]
    assert departure([one.lift for one in loads]) < 0.002


@pytest.mark.parametrize(("draft_share", "trim_deg"), [(0.0526, 0.474), (0.075, 0.58), (0.15, 0.77)])
def test_a_flat_forefoot_trimmed_almost_out_of_the_water(data, draft_share, trim_deg):
    check_about(vessel_from(data / "hulls" / "F50HullSTB.stl"), draft_share, trim_deg)


@pytest.mark.parametrize(
    ("draft_share", "trim_deg"), [(-0.1, -0.385), (-0.03, -0.245), (0.03125, -0.125), (0.1, 0.025)]
)
def test_a_flat_forefoot_pressed_just_under_its_waterline(data, draft_share, trim_deg):
    check_about(vessel_from(data / "hulls" / "F50HullSTB.stl"), draft_share, trim_deg)
