"""Which end a reader takes for the bow."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from michell import Hull, InputError, RangeWarning, read_file, read_hull, shapes, write_hull


def table(tmp_path, hull, backwards=False):
    """Write a hull as another program would, with no word of where its bow is."""
    rows = np.column_stack([hull.stations, hull.half_breadths[:: -1 if backwards else 1]])
    np.savetxt(tmp_path / "hull.csv", np.vstack([[0, *hull.waterlines], rows]), delimiter=",")
    return tmp_path / "hull.csv"


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize(
    "hull",
    [shapes.round_bilge(60, 8, 2.5), shapes.pontoon(30, 2, 3, nose=0.1, tail=0.4)],
    ids=["transom", "pontoon"],
)
def test_the_shape_tells_the_bow(tmp_path, hull, backwards):
    file = read_file(table(tmp_path, hull, backwards), waterline=0, kind=hull.kind, fair=False)
    assert_allclose(file.vessel.hulls[0].half_breadths, hull.half_breadths)
    assert any("judged by the shape" in note and ("turned" in note) == backwards for note in file.notes)


def test_a_given_bow_overrides_the_shape(tmp_path):
    hull = shapes.round_bilge(60, 8, 2.5)
    turned = read_hull(table(tmp_path, hull), waterline=0, bow="-x", fair=False)
    assert_allclose(turned.half_breadths, hull.half_breadths[::-1])


def test_a_written_hull_is_never_turned(tmp_path):
    hull = shapes.round_bilge(60, 8, 2.5)
    backwards = Hull(hull.stations, hull.waterlines, hull.half_breadths[::-1])
    write_hull(backwards, tmp_path / "hull.csv")
    assert read_hull(tmp_path / "hull.csv") == backwards


def test_an_unclear_shape_warns_and_a_symmetric_one_does_not(tmp_path):
    hull = shapes.wigley(60, 6, 3)
    assert not read_file(table(tmp_path, hull), waterline=0).warnings
    lopsided = Hull(hull.stations, hull.waterlines, hull.half_breadths * (1 + hull.stations / 100)[:, None])
    with pytest.warns(RangeWarning, match="which end is the bow"):
        read_hull(table(tmp_path, lopsided), waterline=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"draugt": 2}, "Did you mean draft"), ({"units": "yards"}, "units is 'yards'"), ({"up": "+y"}, "Only meshes")],
)
def test_a_wrong_option_is_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read_hull(table(tmp_path, shapes.wigley(60, 6, 3, stations=5, waterlines=3)), **options)


@pytest.mark.parametrize(
    ("name", "floating", "turned"),
    [
        ("dtmb5415.stl", {"draft": 6.15}, False),
        ("dtmb5415_offsets.csv", {"draft": 4}, False),
        ("F50HullPRT.stl", {"waterline": 0}, False),
        ("dsyhs25_offsets.csv", {"draft": 0.464}, False),
        ("SecLine.dat", {"waterline": 5}, False),
        ("series_60.iges", {"waterline": 0}, True),
    ],
)
def test_real_hulls_show_their_bow(data, name, floating, turned):
    if name.endswith(".iges"):
        pytest.importorskip("OCP", reason="the cad extra is not installed")
    file = read_file(data / "hulls" / name, **floating)
    assert any("hull was turned" in note for note in file.notes) == turned
    assert not any("bow" in warning for warning in file.warnings)
