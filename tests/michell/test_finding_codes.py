"""The code of each of the engine's findings is public, and its values are what its text says."""

import math

import pytest

import michell
from michell import InputError, Vessel, Water, shapes
from michell.base.findings import merged

HULL = shapes.wigley(100, 10, 6.25)
CRITICAL = math.sqrt(9.80665 * 10)


@pytest.mark.parametrize(
    ("code", "call"),
    [
        ("too-full", lambda: michell.hydrodynamic_loads(shapes.wigley(100, 25, 6), 9)),
        ("bodies-overlap", lambda: michell.wave_resistance(Vessel.catamaran(HULL, 5), 9)),
        ("coarse-grid", lambda: michell.wave_spectrum(HULL, 2)),
        ("too-few-angles", lambda: michell.wave_resistance(HULL, 9, angles=6)),
        ("near-critical-speed", lambda: michell.wave_resistance(HULL, 10, Water(depth=10))),
        ("high-blockage", lambda: michell.wave_resistance(HULL, 5, Water(depth=10, width=40))),
        ("canal-choked", lambda: michell.wave_resistance(HULL, 0.85 * CRITICAL, Water(depth=10, width=100))),
        ("short-waves-left-out", lambda: michell.wave_pattern(HULL, 9, range(-900, 0, 40), 0)),
        ("wash-within-beam", lambda: michell.wave_wash(HULL, 9, 3)),
        ("wash-near-critical-speed", lambda: michell.wash_curve(HULL, [10], 100, Water(depth=10))),
        ("no-steady-flow", lambda: michell.panel_flow(HULL, [0, CRITICAL], Water(depth=10))),
        ("too-fast-for-panels", lambda: michell.panel_flow(HULL, [0, 100])),
        ("too-slow-for-panels", lambda: michell.panel_flow(HULL, [0, 1])),
        ("spray-not-resolved", lambda: michell.panel_flow(HULL, 35, fineness=0.5)),
        ("body-awash", lambda: michell.panel_flow(shapes.spheroid(30, 3, 1.5), [0, 9])),
        ("waves-too-short-for-panels", lambda: michell.panel_flow(HULL, 1, Water(depth=10), fineness=0.5)),
    ],
)
def test_a_warning_is_raised_once_with_its_code(code, call):
    with pytest.warns(michell.RangeWarning) as caught:
        result = call()
    assert [str(warning.message) for warning in caught] == list(result.warnings)
    assert result.to_dict()["warning_codes"].count(code) == 1


@pytest.mark.parametrize(
    ("code", "call"),
    [
        ("speed-too-high", lambda: michell.wave_resistance(HULL, 1e6)),
        ("speed-too-low", lambda: michell.wave_spectrum(HULL, 0.1)),
        ("too-slow-for-panels", lambda: michell.panel_flow(HULL, 1)),
        ("distance-beyond-walls", lambda: michell.wave_wash(HULL, 9, 200, Water(width=300))),
        ("floated-twice", lambda: HULL.refloated(draft=6, volume=2000)),
        ("volume-too-large", lambda: HULL.refloated(volume=1e6)),
    ],
)
def test_an_error_has_its_code(code, call):
    with pytest.raises(InputError) as caught:
        call()
    assert caught.value.finding.code == code


def test_findings_of_single_speeds_merge_into_that_of_the_curve():
    speeds, water = [2.0, 2.5, 9.5, 10.0], Water(depth=10)
    singly = merged(each for speed in speeds for each in michell.wave_resistance(HULL, speed, water).warnings)
    assert singly == michell.wave_resistance(HULL, speeds, water).warnings
    assert singly[1].values["depth_froude"] == pytest.approx((9.5 / CRITICAL, 10 / CRITICAL))


def test_the_panels_name_all_speeds_that_lack_a_result_for_one_reason():
    (finding,) = michell.panel_flow(HULL, [0, 1, 2]).warnings
    assert finding.values["speeds"] == (1, 2)
