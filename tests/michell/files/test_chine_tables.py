"""A boatbuilder's table, held against hulls of flat panels whose volume and area are known."""

import random

import numpy as np
import pytest

from michell import InputError, read_file
from michell.base import unwarned

# Half-breadths grow in step with x to the transom, so each is half its greatest on average.
X = np.linspace(0, 12, 5)
HEIGHTS = {"Sheer": 1.25, "Chine 2": 0.5, "Chine 1": 0.25, "Keel": 0}
BREADTHS = {"Sheer": 1.5, "Chine 2": 1.5, "Chine 1": 1, "Keel": 0}
VOLUME = 12 / 2 * (0.25 * 1 + 0.25 * 2.5 + 0.25 * 3)  # At a draft of 0.75.


def numbers(values, form="{:g}".format):
    return [form(value) for value in values + 0 * X]


def lines(form="{:g}".format):
    up = [[name, *numbers(z, form)] for name, z in HEIGHTS.items()]
    return ["Station", *numbers(X, form)], up, [[name, *numbers(y * X / 12, form)] for name, y in BREADTHS.items()]


def grouped(form="{:g}".format):
    stations, up, out = lines(form)
    groups = ["Heights above base", "", "", "", "Half-breadths", "", "", ""]
    return [["", *stations], *([group, *row] for group, row in zip(groups, up + out, strict=True))]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def joined(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def lofted(value):
    eighths = round(value / 0.0254 * 8)
    return f"{eighths // 96}-{eighths // 8 % 12}-{eighths % 8}"


def marked(value):
    feet, inches, eighths = lofted(value).split("-")
    return (f"{feet}' " if int(feet) else "") + f'{inches} {eighths}/8"'


STATIONS, UP, OUT = lines()
NAMED = [STATIONS, *([f"{row[0]} {what}", *row[1:]] for what, rows in (("z", UP), ("y", OUT)) for row in rows)]
FORMS = {
    "stations across": joined(grouped()),
    "stations down": joined(turned(grouped())),
    "with a title": "Skiff, table of offsets\n" + joined(turned(grouped())),
    "one row of names": joined(turned(NAMED)).replace(" ", "_"),
    "in pairs": joined(turned([NAMED[0], *sorted(NAMED[1:])])),
    "under titles": joined([STATIONS, ["HEIGHTS"], *UP, ["HALF BREADTHS"], *OUT]),
    "two tables across": joined([["Heights"], STATIONS, *UP, ["Half-breadths"], STATIONS, *OUT]),
    "two tables down": joined([["Heights"], *turned([STATIONS, *UP]), ["Half-breadths"], *turned([STATIONS, *OUT])]),
    "names of its own": joined(grouped()).replace("Chine 1", "L1").replace("Chine 2", "L2"),
    "no width of keel": joined(grouped()[:-1]),
    "eighths": joined(grouped(lofted)),
    "feet and inches": joined(turned(grouped(marked)), "\t"),
    "millimetres": "All in mm\n" + joined(grouped(lambda value: f"{1000 * value:g}")),
    "upside down": joined([*NAMED[:1], *([r[0], *numbers(2 - float(r[1]))] for r in NAMED[1:5]), *NAMED[5:]]),
    "in German": joined(grouped(), ";")
    .replace("Chine", "Knick")
    .replace("Keel", "Kiel")
    .replace("Heights above base", "Höhen")
    .replace("Half-breadths", "Halbe Breiten")
    .replace(".", ","),
}


@pytest.fixture
def read(tmp_path):
    def from_text(content, **options):
        (tmp_path / "boat.csv").write_text(content, encoding="utf-8")
        return read_file(tmp_path / "boat.csv", **{"draft": 0.75, "bow": "-x"} | options)

    return from_text


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_volume(read, form):
    file = read(FORMS[form])
    assert file.vessel.hydrostatics.volume == pytest.approx(VOLUME, rel=0.003)
    assert file.warnings == ()


def test_a_flat_bottom_with_rocker(read):
    # A wall-sided punt 2 m wide, whose bottom rises 0.4 m to each end.
    rows = "x,0,4,8\nSheer height,1,1,1\nChine height,0.4,0,0.4\nSheer half-breadth,1,1,1\nChine half-breadth,1,1,1\n"
    statics = read(rows, draft=0.4).vessel.hydrostatics
    assert statics.volume == pytest.approx(2 * 8 * 0.2, rel=0.005)
    assert statics.wetted_area == pytest.approx(4 * np.hypot(4, 0.4) + 2 * 8 * 0.2, rel=0.01)


def test_fair_curves_are_offered_and_give_a_parabola(read):
    rows = "x,0,3,6,9,12\nSheer z,1,1,1,1,1\nKeel z,0,0,0,0,0\nSheer y,0,0.75,1,0.75,0\n"
    assert "by +7 %" in read(rows, draft=1).warnings[0]
    assert read(rows, draft=1, fair=True).vessel.hydrostatics.volume == pytest.approx(8, rel=0.001)


def test_a_line_that_is_not_used_is_named(read):
    assert "'Diagonal A' (row 10" in read(joined([*NAMED, ["Diagonal A", *"12345"]])).warnings[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (NAMED[:2] + NAMED[3:], "'chine 2' has no heights"),
        ([["Station", "Stem", *STATIONS[2:]], *NAMED[1:]], "cannot tell where 'Stem' lies"),
        ([*NAMED, NAMED[2]], "there twice"),
        ([*NAMED[:2], ["Chine 2 z", "0.5", "", "0.5", "0.5", "0.5"], *NAMED[3:]], "Row 3, column 3 is blank"),
    ],
)
def test_what_is_wrong_is_named(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(joined(rows))


def test_only_an_input_error_comes_of_a_damaged_table(read):
    dice = random.Random(1)
    pieces = [*"0123456789.,;-'\"\n\t /x", "", "1e300", "1e-320", "AP", "Keel", "below", "mm", ",,,"]
    for content in list(FORMS.values()) * 15:
        for _ in range(dice.randint(1, 3)):
            start = dice.randint(0, len(content))
            content = content[:start] + dice.choice(pieces) + content[start + dice.choice([0, 1, 1, 5, 40]) :]
        try:
            assert np.isfinite(read(content).vessel.hydrostatics.wetted_area)
        except InputError:
            continue


def test_a_curve_has_one_name_however_its_accents_are_encoded(tmp_path):
    text = joined(grouped()).replace("Chine 1", "Ar\u00eate", 1).replace("Chine 1", "Are\u0302te")
    (tmp_path / "boat.csv").write_text(text, "utf-8")
    file = read_file(tmp_path / "boat.csv", draft=0.75)
    assert file.vessel.hydrostatics.volume == pytest.approx(VOLUME, rel=1e-3)
    assert "unused-numbers" not in [warning.code for warning in file.warnings]


def curved_skiff(stations):
    x = np.linspace(0, 12, stations)
    plan, rocker = 1 - ((x - 4) / 8) ** 2, 0.3 * ((x - 5) / 7) ** 2
    curves = {
        "Sheer z": 1.25 + 0 * x,
        "Chine z": 0.25 + rocker,
        "Keel z": rocker,
        "Sheer y": plan,
        "Chine y": 0.8 * plan,
    }
    return joined([[name, *map("{:.5f}".format, row)] for name, row in ({"Station": x} | curves).items()])


@pytest.mark.parametrize(
    ("stations", "options", "is_coarse"),
    [(4, {}, True), (4, {"fair": True}, True), (4, {"fair": False}, False), (11, {"fair": True}, False)],
)
def test_few_stations_are_warned_of_and_the_note_says_how_they_were_joined(tmp_path, stations, options, is_coarse):
    (path := tmp_path / "skiff.csv").write_text(curved_skiff(stations))
    file = unwarned(read_file)(path, draft=0.5, bow="+x", **options)
    counts = [warning.values["stations"] for warning in file.warnings if warning.code == "coarse-table"]
    assert counts == [stations] * is_coarse
    (note,) = (note for note in file.notes if note.code == "chine-table")
    assert ("faired" in note, "straight" in note) == ((True, False) if options.get("fair") else (False, True))


def test_a_table_that_is_too_short_to_fair_is_not_called_faired(tmp_path):
    (path := tmp_path / "skiff.csv").write_text(curved_skiff(3))
    asked, plain = (unwarned(read_file)(path, draft=0.5, bow="+x", fair=fair) for fair in (True, False))
    assert asked.vessel.hydrostatics.volume == pytest.approx(plain.vessel.hydrostatics.volume)
    assert any("straight between" in note for note in asked.notes)
