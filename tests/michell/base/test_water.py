import numpy as np
import pytest

from michell import InputError, Water


def test_three_rows_of_the_ittc_table():
    for temperature, *row in [
        (1, 999.9018, 1.7312e-6, 1028.0941, 1.7926e-6),
        (15, 999.1026, 1.1386e-6, 1026.0210, 1.1892e-6),
        (40, 992.2164, 6.5785e-7, 1018.0142, 6.9503e-7),
    ]:
        fresh, sea = Water.fresh(temperature), Water.sea(temperature)
        assert [fresh.density, fresh.viscosity, sea.density, sea.viscosity] == pytest.approx(row, rel=5e-5)


def test_the_whole_ittc_table(data):
    table = np.loadtxt(data / "reference" / "ittc_water.csv", delimiter=",", skiprows=1)
    for make, column in ((Water.fresh, 1), (Water.sea, 3)):
        waters = [make(temperature) for temperature in table[:, 0]]
        np.testing.assert_allclose([water.density for water in waters], table[:, column], rtol=3e-7)
        np.testing.assert_allclose([water.viscosity for water in waters], table[:, column + 1], rtol=4e-5)


def test_the_default_is_deep_open_sea_water():
    assert Water() == Water.sea(15) == Water(depth=np.inf)


@pytest.mark.parametrize("name", ["density", "viscosity", "gravity", "depth", "width"])
@pytest.mark.parametrize("value", [0, -1, np.nan, "deep", [1, 2]])
def test_bad_values_are_named(name, value):
    with pytest.raises(InputError, match=name):
        Water(**{name: value})


def test_values_in_the_wrong_unit_are_refused():
    with pytest.raises(InputError, match="Celsius"):
        Water.sea(288)
    with pytest.raises(InputError, match="kinematic"):
        Water(viscosity=1.19)
