"""The readers' notes, warnings and errors have codes, and mark the options that they name."""

import pickle
import warnings
from pathlib import Path

import pytest

import michell
from michell.base import Wording, unwarned

INPUTS = Path(__file__).parents[2] / "inputs"
BARGE = "x \\ z,0,1,2\n0,1,1,1\n5,1,1,1\n10,1,1,1\n"
BARE = "0,0,0\n0.3,0.8,1\n0.5,0.9,1\n0.3,0.8,1\n0,0,0\n"
BLOCKS = "0 0\n1 0.4\n1 1\n\n0 0\n2 0.5\n2 1\n\n0 0\n1 0.6\n1 1\n"


class Bracketed(Wording):
    def option(self, name, value=None):
        return f"<{super().option(name, value)}>"


@pytest.mark.parametrize(
    ("name", "text", "options", "code", "words"),
    [
        ("a.csv", BARGE, {}, "draft-needed", "Give <draft>, <mass>, <volume>, or <waterline> as"),
        ("a.csv", BARGE, {"draft": 3}, "water-above-offsets", "check <units>, or give <kind='pontoon'>"),
        ("a.csv", BARGE, {"draft": 1, "mass": 9}, "conflicting-options", "<draft> and <mass> each fix"),
        ("a.csv", BARGE, {"design_draft": -1}, "invalid-option", "<design_draft> is -1, but must be greater"),
        ("a.csv", BARGE, {"units": "yd"}, "invalid-option", "<units> is 'yd'"),
        (
            "a.csv",
            BARGE,
            {"stations": [0, 1]},
            "invalid-option",
            "<stations> has 2 positions, but the table has 3 stat",
        ),
        ("a.csv", BARGE, {"encoding": "none"}, "wrong-encoding", "Give another <encoding>"),
        ("a.csv", BARE, {"draft": 1}, "scale-needed", "<station_spacing> (or <length> or <stations> as a list), <w"),
        ("{a} `draft`.mlt", BARE, {}, "scale-needed", "{a} `draft`.mlt: Michlet's"),
        ("a.mlt", BARE, {"volume": 1}, "scale-needed", "Give <length> and <design_draft>, in m."),
        (
            "a.txt",
            BLOCKS,
            {},
            "section-positions-needed",
            "Give <station_spacing> in m, or the x of each as <stations>",
        ),
    ],
)
def test_an_error_keeps_its_code_and_marks_behind_the_name_of_the_file(tmp_path, name, text, options, code, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(michell.InputError) as caught:
        michell.read_file(tmp_path / name, **options)
    assert caught.value.finding.code == code
    assert words in Bracketed().reword(caught.value.finding)


def test_half_a_catamaran_has_its_spacing_as_a_value():
    file = michell.read_file(INPUTS / "a9_half_catamaran.stl", draft=0.5)
    (finding,) = (finding for finding in file.warnings if finding.code == "single-demihull")
    assert finding.values["spacing"] == pytest.approx(4, rel=1e-4)
    assert "<spacing=4>" in Bracketed().reword(finding)


def test_notes_and_warnings_keep_their_codes_through_a_pickle(tmp_path):
    (tmp_path / "a.csv").write_text(BARGE)
    file = pickle.loads(pickle.dumps(michell.read_file(tmp_path / "a.csv", draft=1, half=True)))
    assert [note.code for note in file.notes][:3] == ["cell-separator", "wide-table", "table-scale"]
    assert "unused-option" in [finding.code for finding in file.warnings]


@pytest.mark.parametrize("read", [michell.read_file, michell.read_hull, michell.read_vessel])
def test_each_warning_is_raised_once_at_the_callers_line(tmp_path, read):
    (tmp_path / "a.csv").write_text(BARGE)
    with warnings.catch_warnings(action="error"):
        expected = unwarned(michell.read_file)(tmp_path / "a.csv", draft=1, half=True).warnings
    with pytest.warns(michell.RangeWarning) as caught:
        read(tmp_path / "a.csv", draft=1, half=True)
    assert [(str(warning.message), warning.filename) for warning in caught] == [(text, __file__) for text in expected]


@pytest.mark.parametrize(
    ("breadths", "options", "is_coarse"),
    [
        ([0.5, 0.1], {}, True),
        ([0.4, 0.5, 0.4, 0.1], {"fair": True}, True),
        ([0.5, 0.1], {"fair": False}, False),
        ([0.5, 0.5], {}, False),
        ([0.5, 0.3, 0.1], {}, False),
        ([0.5 - 0.01 * (station - 4) ** 2 for station in range(11)], {}, False),
    ],
)
def test_few_sections_are_warned_of_unless_the_hull_is_known_to_be_straight(tmp_path, breadths, options, is_coarse):
    blocks = (f"x = {3 * index}\n0 0\n{y:g} 0\n{y + 0.1:g} 0.5\n" for index, y in enumerate(breadths))
    (path := tmp_path / "punt.txt").write_text("".join(blocks))
    file = unwarned(michell.read_file)(path, draft=0.2, bow="+x", **options)
    counts = [warning.values["stations"] for warning in file.warnings if warning.code == "coarse-table"]
    assert counts == [len(breadths)] * is_coarse
