"""The systematic series, held against their own models, their tables and their ranges."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import michell
import tank
import tank_series
from empirical import round_bilge_resistance, series_estimates, total_resistance
from empirical.series import holtrop, mercier_savitsky
from empirical.series.assumed import assumed
from empirical.series.estimates import SERIES, estimates_for
from empirical.series.form import measured
from michell import Hull, InputError, Vessel, Water, shapes
from tank_score import rms

SEA = Water()
PATROL = shapes.round_bilge(60, 8, 2.6)
SLENDER = shapes.round_bilge(40, 3.2, 1.4)


def at_froude(numbers, length):
    return np.multiply(numbers, math.sqrt(SEA.gravity * length))


def test_southampton_on_each_of_its_own_models(data):
    models = [one for one in tank.library(data, families=["npl", "npl-catamaran"]) if "southampton" in one.name]
    assert len(models) == 30
    for model in models:
        errors = tank_series.errors(model)["southampton"]
        froude = model.runs["froude"][np.isfinite(model.runs["total"])]
        assert np.array_equal(np.isfinite(errors), froude >= 0.4), model.name
        assert rms(errors) < 0.08, model.name


def test_delft_on_its_own_models(data):
    models = tank.library(data, families=["yacht"])
    error, covered = tank_series.by_family(models)["delft"]["yacht"]
    assert (error < 0.05, covered) == (True, 1)
    for model in models:
        speeds = at_froude(np.linspace(0.15, 0.75, 49), model.vessel.hydrostatics.length)
        assert "delft" not in series_estimates(model.vessel, speeds).reasons, model.name


def test_mercier_savitsky_on_the_npl_models_that_it_was_fitted_to(data):
    models = [one for one in tank.library(data, families=["npl"]) if one.name.startswith("npl")]
    assert tank_series.by_family(models)["mercier-savitsky"]["npl"][0] < 0.05


def test_the_standard_craft_needs_no_correction_for_friction():
    form = assumed(22, 4.5, 1.1, 45359.237 / SEA.density)
    speeds = np.linspace(1, 2, 11) * math.sqrt(SEA.gravity * math.cbrt(form.volume))
    total = sum(mercier_savitsky.forces(form, speeds, SEA))
    assert total / (45359.237 * SEA.gravity) == pytest.approx(mercier_savitsky.standard_shares(form))
    line = mercier_savitsky.schoenherr(np.array([1e6, 1e9]))
    assert 0.242 / np.sqrt(line) == pytest.approx(np.log10([1e6, 1e9] * line))


def test_series_64_at_a_node_of_its_table():
    estimate = series_estimates(SLENDER, speed := at_froude(0.7, 40), correlation_allowance=0)["series-64"]
    one = SLENDER.hydrostatics
    coefficient = (
        29257 * (40 / math.cbrt(one.volume)) ** -4.47 / 1000 + 0.075 / (math.log10(speed * 40 / SEA.viscosity) - 2) ** 2
    )
    assert estimate.total == pytest.approx(coefficient * 0.5 * SEA.density * speed**2 * one.wetted_area, rel=1e-3)


def test_anosov_is_the_round_bilge_estimate_on_the_hulls_own_area():
    one = PATROL.hydrostatics
    sizes = {name: getattr(one, name) for name in ("length", "beam", "draft", "volume", "wetted_area")}
    expected = round_bilge_resistance(12, **sizes, correlation_allowance=5e-4).total
    assert series_estimates(PATROL, 12)["anosov"].total == pytest.approx(expected)


@pytest.mark.parametrize(
    "allowance", [{"correlation_allowance": 3e-4}, {"correlation_allowance": "ittc78", "roughness_height": 3e-4}]
)
def test_the_allowance_is_that_of_our_own_total(allowance):
    for vessel in (SLENDER, Vessel.catamaran(SLENDER, 12)):
        estimate = series_estimates(vessel, 12, **allowance)["southampton"]
        assert estimate.roughness == pytest.approx(total_resistance(vessel, 12, **allowance).roughness, rel=0.01)
        assert estimate.total == pytest.approx(estimate.friction + estimate.residuary + estimate.roughness)


def test_a_bulb_is_measured_at_the_end_of_the_waterline():
    x, z = np.linspace(-50, 55, 211)[:, None], np.linspace(-6, 0, 61)
    ship = 7 * np.maximum(1 - (x / 50) ** 2, 0) * np.ones_like(z)
    bulb = np.sqrt(np.maximum(4 * (1 - ((x - 50) / 5) ** 2) - (z + 3.5) ** 2, 0))
    form = measured(Hull(x[:, 0], z, np.maximum(ship, bulb)))
    assert (form.length, form.bulb_area, form.bulb_height) == pytest.approx((100, 4 * math.pi, 2.5), rel=0.01)
    assert measured(PATROL).bulb_area == measured(shapes.wigley(100, 10, 6)).bulb_area == 0


def test_a_hull_is_measured_alike_wherever_it_lies():
    form = measured(PATROL.moved(x=300, y=-7))
    assert (form.length, form.prismatic, form.buoyancy_centre, form.transom_ratio) == pytest.approx(
        (60, 0.65, -0.04, 0.3), rel=0.01
    )


def test_speeds_out_of_range_are_masked_and_the_limit_is_named():
    found = series_estimates(SLENDER, at_froude([[0, 0.3], [0.4, 1.1]], 40))
    assert found["southampton"].total.mask.tolist() == [[True, True], [False, True]]
    assert "the Froude number is 0 to 0.3 and 1.1, and should be from 0.4 to 1" in found.reasons["southampton"][0]
    assert found["holtrop"].total[0, 0] == 0
    assert series_estimates(SLENDER, 2)["southampton"].total is None
    assert type(series_estimates(SLENDER, 12)["southampton"].total) is float
    with pytest.raises(KeyError, match=r"length/beam is 12\.5"):
        found["delft"]
    copy = pickle.loads(pickle.dumps(found))
    assert json.dumps(copy.to_dict(), allow_nan=False) == json.dumps(found.to_dict())
    assert not copy["holtrop"].total.flags.writeable


@pytest.mark.parametrize(
    ("vessel", "water", "words"),
    [
        (shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=32, strut_beam=1), SEA, "one hull"),
        (Vessel([SLENDER, SLENDER.moved(y=12), SLENDER.moved(y=-12)]), SEA, "one hull"),
        (Vessel([SLENDER, SLENDER.moved(x=8, y=12)]), SEA, "abreast"),
        (Vessel([SLENDER, SLENDER.scaled(0.8).moved(y=12)]), SEA, "like hulls"),
        (Vessel.catamaran(SLENDER, 30), SEA, "spacing/length is 0.75"),
        (SLENDER, Water(depth=4), "depth/draft"),
        (SLENDER, Water(width=30), "width/length"),
    ],
)
def test_what_no_series_suits(vessel, water, words):
    found = series_estimates(vessel, 12, water)
    assert not found
    assert found.reasons.keys() == SERIES.keys()
    assert words in found.reasons["southampton"][0]


def test_a_bottom_masks_only_the_speeds_that_feel_it():
    found = series_estimates(PATROL, [6, 12], Water(depth=20))
    assert found["holtrop"].total.tolist() == [series_estimates(PATROL, 6)["holtrop"].total, None]
    assert "depth Froude" in found.reasons["holtrop"][0]
    assert series_estimates(PATROL, 12, Water(depth=1000)).to_dict() == series_estimates(PATROL, 12).to_dict()


def test_the_two_papers_of_holtrop_agree_roughly_and_the_first_stops_sooner():
    first, second = (series_estimates(PATROL, [7, 14], holtrop_year=year)["holtrop"].total for year in (1982, 1984))
    assert (first.mask.tolist(), second.mask.tolist()) == ([False, True], [False, False])
    assert 0 < abs(first[0] / second[0] - 1) < 0.15


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"speed": -1}, "speed"),
        ({"speed": 1e200}, "Check the units"),
        ({"vessel": "hull.csv"}, "michell.Hull"),
        ({"correlation_allowance": 0.5}, "correlation_allowance"),
        ({"holtrop_year": 1978}, "1982 or 1984"),
        ({"water": Water(depth=2)}, r"2 m.*2\.6 m"),
    ],
)
def test_bad_input(changes, words):
    with pytest.raises(InputError, match=words):
        series_estimates(**{"vessel": PATROL, "speed": 10} | changes)


@settings(max_examples=200)
@given(
    slim=st.floats(2.5, 18),
    flat=st.floats(1.4, 10),
    prismatic=st.floats(0.5, 0.87),
    midship=st.floats(0.5, 1),
    centre=st.floats(-0.09, 0.07),
    transom=st.floats(0, 1),
    bulb=st.floats(0, 0.5),
    year=st.sampled_from([1982, 1984]),
)
def test_any_form_has_a_positive_estimate_or_a_reason(slim, flat, prismatic, midship, centre, transom, bulb, year):
    beam, draft = 50 / slim, 50 / slim / flat
    shape = {"prismatic_coefficient": prismatic, "buoyancy_centre": centre, "transom_ratio": transom}
    form = assumed(50, beam, draft, 0.999 * prismatic * midship * 50 * beam * draft, **shape)
    form = replace(form, bulb_area=bulb * beam * draft, bulb_height=2 * bulb * draft)
    found = estimates_for(
        form, at_froude(np.linspace(0.01, 1.1, 30), 50), SEA, 0, SERIES | {"holtrop": holtrop.series(year)}
    )
    for name in SERIES:
        assert (name in found.reasons) == (name not in found or found[name].total.mask.any())
        assert name not in found or (found[name].total.compressed() > 0).all()


def test_residuary_resistance_follows_froudes_law():
    ship, model = (series_estimates(SLENDER.scaled(size), at_froude(0.5, 40 * size)) for size in (1, 0.1))
    assert len(ship) == 5
    for name in ship:
        assert model[name].residuary == pytest.approx(ship[name].residuary / 1000), name


@pytest.mark.parametrize(("block", "words"), [(0.4, "Delft"), (0.6, "Holtrop")])
def test_the_warning_for_a_full_hull_names_what_to_use(block, words):
    hull = shapes.round_bilge(30, 7, 2, block_coefficient=block, prismatic_coefficient=0.68)
    with pytest.warns(michell.RangeWarning, match=f"too full.*panel.*{words}"):
        michell.wave_resistance(hull, 5)


@pytest.mark.parametrize(("trim_deg", "holds"), [(0, True), (1, True), (3, False)])
def test_mercier_savitsky_is_masked_in_a_corner_that_no_model_filled(trim_deg, holds):
    """A fine bow with a deep transom is within each limit, but gets a negative total at the lowest speeds."""
    hull = michell.shapes.round_bilge(60, 8, 2.6, freeboard=4).refloated(trim_deg=trim_deg)
    found = series_estimates(hull, [11.6, 13, 15])
    assert found["mercier-savitsky"].total.count() == 3 * holds
    assert holds or "erratic" in found.reasons["mercier-savitsky"][0]
