"""The systematic series in the commands."""

import numpy as np
import pytest

import empirical
from michell import KNOT
from michell_design import read_case


def test_they_stand_beside_the_bare_hull_with_its_allowance(command, record):
    command("example monohull")
    line = "resistance monohull.toml --knots 8,16,24 --correlation-allowance 0.0002 --frontal-area 400"
    found, case = record(line), read_case("monohull.toml")
    expected = empirical.series_estimates(case.vessel, np.array([8, 16, 24]) * KNOT, case.water, 2e-4)
    assert {name: one["total"] for name, one in found["series"].items()} == {
        name: one.total.tolist() for name, one in expected.items()
    }
    holtrop = found["series"]["holtrop"]
    bare = np.array(found["total"]) - found["air"] - found["appendage"]
    assert holtrop["outside_band"] == (np.abs(holtrop["total"] - bare) > found["uncertainty"]).tolist()
    table = " ".join(command(line).stdout.split())
    for name, title in (("holtrop", "Holtrop"), ("anosov", "Anosov")):
        assert (f"{title} differs" in table) == any(found["series"][name]["outside_band"])
    assert "Delft" not in table
    assert found["series_limits"]["delft"][0] in " ".join(command(f"{line} --series-limits").stdout.split())


def test_the_estimate_offers_holtrop_for_his_own_example_and_delft_for_a_yacht(command, record):
    ship = "estimate --volume 37500 --length 205 --beam 32 --draft 10 --knots 25"
    # His total, with the waves that his bulb and transom save put back.
    expected = 1793.26e3 + 557.11e3 * (1 / 0.7595 / 0.9592 - 1)
    assert record(ship)["series"]["holtrop"]["total"] == [pytest.approx(expected, rel=0.05)]
    assert "series.holtrop.total" in command(f"{ship} --format csv").stdout
    yacht = "estimate --volume 4.6 --length 10 --beam 2.5 --draft 0.46 --knots 6 --transom-ratio 0"
    assert "delft" not in record(yacht)["series"]
    assert "delft" in record(f"{yacht} --prismatic-coefficient 0.55")["series"]


def test_dimensions_far_outside_every_series_still_get_the_first_curve(record):
    found = record("estimate --volume 10 --length 50 --beam 30 --draft 0.01 --knots 10")
    assert found["total"][0] > 0
    assert found["series"] == {}
