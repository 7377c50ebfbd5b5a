"""A sweep's file: resuming it, protecting it, and reading it."""

import csv
import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
from michell import InputError
from michell_design import plot_sweep, read_sweep, sweep
from michell_design.jobs.sweep.table import cell, unguarded
from michell_design.output.text import printable
from sweep_cases import CATAMARAN, write_case

pytestmark = pytest.mark.usefixtures("folder")

VALUES = "bodies.0.beam = [3, -1, 9.5]"

# Never change this: it stands for the tables that users have.
FORMAT_1 = """\
design,bodies.0.name,speed,knots,froude,total,wave,friction,viscous_pressure,roughness,transom,spray,appendage,air,\
coefficient,effective_power,delivered_power,installed_power,length,beam,draft,volume,wetted_area,waterplane_area,\
error,warnings,rows,designs,format,michell,fingerprint
0,'=a,5.0,9.7,0.25,9.0,4.0,3.0,1.0,1.0,0.0,0.0,0.0,0.0,0.004,45.0,,,40.0,3.0,2.0,106.0,190.0,80.0,,"a, b | c",\
1,2,1,0.1.0,sha-0123456789abcdef
1,b,,,,,,,,,,,,,,,,,,,,,,,No good.,,1,2,1,0.1.0,sha-0123456789abcdef
"""


@pytest.fixture
def table(folder):
    sweep(write_case(VALUES), "out.csv", workers=1)
    return folder / "out.csv"


def test_a_table_cut_anywhere_resumes_to_the_same_bytes(table):
    whole = table.read_bytes()
    ends = [match.end() for match in re.finditer(b"\n", whole)]
    for size in {0, *range(7, len(whole), 211), *ends, *(end - 1 for end in ends)}:
        table.write_bytes(whole[:size])
        if size >= ends[0]:
            partial = read_sweep(table)
            assert (partial.complete, len(partial["design"])) == (size == len(whole), whole[:size].count(b"\n") - 1)
        summary = sweep("case.toml", table, workers=1)
        assert table.read_bytes() == whole
        assert (summary.failed, summary.warned) == (1, 1)
        assert summary.resumed == sum(size >= ends[row] for row in (3, 4, 7))


@pytest.mark.parametrize(
    "changed",
    [
        {"values": "bodies.0.beam = [3, -1, 9]"},
        {"values": "bodies.0.draft = [3, -1, 9.5]"},
        {"values": VALUES, "base": CATAMARAN.replace("40", "41")},
        {"values": VALUES, "sweep": "samples = 3"},
    ],
)
def test_a_changed_case_is_refused_unless_forced(table, command, changed):
    before = table.read_bytes()
    message = command("sweep -o out.csv", write_case(**changed), status=1).stderr
    assert "has changed" in message
    assert "start afresh with --force" in message
    assert table.read_bytes() == before
    command("sweep case.toml -o out.csv --workers 1 --force")
    command("sweep case.toml -o fresh.csv --workers 1")
    assert table.read_bytes() == table.with_name("fresh.csv").read_bytes()


def test_comments_and_the_name_of_the_case_may_change(table):
    assert sweep(write_case(VALUES, "# A remark\n" + CATAMARAN, name="other.toml"), table).resumed == 3


def test_a_changed_hull_file_is_refused():
    write_case("bodies.0.x = [0]", 'format = 1\n[[bodies]]\nfile = "hull.csv"\n[speeds]\nspeed = 6')
    michell.write_hull(michell.shapes.wigley(40, 4, 2), "hull.csv")
    sweep("case.toml", "out.csv")
    michell.write_hull(michell.shapes.wigley(40, 3, 2), "hull.csv")
    with pytest.raises(InputError, match=r"hull files has changed.*force=True"):
        sweep("case.toml", "out.csv")
    with pytest.raises(InputError, match="is an input"):
        sweep("case.toml", "hull.csv", force=True)


def test_another_version_resumes_and_says_so(table):
    lines = table.read_bytes().splitlines(keepends=True)
    begun = b"".join(lines[:4]).replace(f",{michell.__version__},".encode(), b",0.0.1,")
    table.write_bytes(begun)
    with pytest.warns(michell.RangeWarning, match="was begun with michell 0.0.1"):
        assert sweep("case.toml", table, workers=1).resumed == 1
    assert table.read_bytes() == begun + b"".join(lines[4:])


@pytest.mark.parametrize("order", [(0, 1, 3, 4), (0, 1, 2, 3, 5), (0, 4, 1, 2, 3), (0, 1, 2, 3, 3)])
def test_an_edited_table_is_left_alone(table, order):
    lines = table.read_bytes().splitlines(keepends=True)
    table.write_bytes(edited := b"".join(lines[index] for index in order))
    with pytest.raises(InputError, match="not as the sweep wrote it"):
        sweep("case.toml", table)
    assert table.read_bytes() == edited


@pytest.mark.parametrize("content", [b"design,cost\n1,2\n", b"no line end", b"\xff\x00\n"])
def test_another_kind_of_file_is_never_replaced_or_read(table, content):
    table.write_bytes(content)
    with pytest.raises(InputError, match="not a sweep's table"):
        sweep("case.toml", table, force=True)
    assert table.read_bytes() == content
    with pytest.raises(InputError, match="not a sweep's table"):
        read_sweep(table)


def test_an_output_that_cannot_be_written_is_named(command, folder):
    (folder / "folder.csv").mkdir()
    assert "not a file" in command("sweep -o folder.csv", write_case(VALUES), status=1).stderr
    assert "Cannot write" in command("sweep case.toml -o missing/out.csv", status=1).stderr


@given(st.text(st.sampled_from("=+-@';,\" \t\r\n\x1bж1a")))
def test_text_is_inert_and_comes_back(text):
    line = f"0,{cell(text)},0"
    assert line.isprintable()
    assert unguarded(next(csv.reader([line]))[1]) == printable(text)
    for separator in ",;":
        assert not any(
            part.lstrip().startswith(tuple("=+-@")) for part in next(csv.reader([line], delimiter=separator))
        )


def test_users_text_reaches_the_table_as_text():
    sweep(write_case(r'bodies.0.name = ["=1+1", "a,\"b\"\n#Ж"]'), "out.csv", workers=1)
    assert pd.read_csv("out.csv")["bodies.0.name"].tolist()[::3] == ["'=1+1", 'a,"b"\\n#Ж']
    assert read_sweep("out.csv")["bodies.0.name"][0] == "=1+1"


@pytest.mark.parametrize(("mark", "line_end"), [("", "\n"), ("\ufeff", "\r\n")])
def test_the_first_format_still_opens(folder, mark, line_end):
    (folder / "old.csv").write_text(mark + FORMAT_1, encoding="utf-8", newline=line_end)
    old = read_sweep("old.csv")
    assert (old.complete, old.paths) == (True, ("bodies.0.name",))
    assert (old["bodies.0.name"][0], old["total"][0], old["warnings"][0]) == ("=a", 9, "a, b | c")
    assert old["error"].tolist() == ["", "No good."]


def test_no_column_of_the_first_format_is_lost(table):
    assert set(FORMAT_1.split("\n")[0].split(",")) - set(pd.read_csv(table)) == {"bodies.0.name"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [(",1,0.1.0", ",2,0.1.0", "Upgrade michell"), ("9.7", "many", "damaged"), ("9.7,", "", "damaged")],
)
def test_a_later_or_damaged_table_is_refused(folder, old, new, message):
    (folder / "out.csv").write_text(FORMAT_1.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_sweep("out.csv")


def by_another_version(table, *designs):
    """Make some designs look like another version's, with a total of their own. Return the table as it was."""
    whole = table.read_text(encoding="utf-8")
    rows = list(csv.reader(whole.splitlines()))
    for row in rows[1:]:
        if int(row[0]) in designs:
            row[-2], row[rows[0].index("total")] = "0.0.1", row[rows[0].index("total")] and "1.0"
    with table.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
    return whole


def test_a_mixed_table_is_warned_of_wherever_it_is_read(table, command):
    assert read_sweep(table).warnings == ()
    by_another_version(table, 0)
    mixed = read_sweep(table)
    assert mixed["michell"].tolist() == 3 * ["0.0.1"] + 4 * [michell.__version__]
    for call in (read_sweep, plot_sweep, lambda _: plot_sweep(mixed), lambda path: sweep("case.toml", path)):
        with pytest.warns(michell.RangeWarning) as caught:
            call(table)
        assert [each.message.args[0].code for each in caught].count("sweep-mixed-versions") == 1
    assert any("mixes versions" in text.get_text() for text in plot_sweep(mixed).texts)
    for line in ("sweep out.csv", "sweep case.toml -o out.csv", "sweep case.toml -o out.csv --plot best.svg"):
        assert command(line).stderr.count("with --recompute") == 1


def test_sweeping_into_a_table_that_another_version_finished_says_so(table, command):
    line = "sweep case.toml -o out.csv --workers 1"
    assert "--recompute" not in command(line).stderr
    by_another_version(table, 0, 1, 2)
    printed = command(line).stderr
    assert "michell 0.0.1 had finished this table" in printed
    assert "with --recompute" in printed
    assert "--recompute" not in command(line + " --recompute").stderr


@pytest.mark.parametrize("old", [(), (0,), (1,), (2,), (0, 2), (0, 1, 2)])
def test_only_the_rows_of_other_versions_are_computed_again(table, command, folder, old):
    whole = by_another_version(table, *old)
    result = command("sweep case.toml -o out.csv --workers 1 --recompute")
    assert table.read_text(encoding="utf-8") == whole
    assert (f"{3 - len(old)} were there already" in result.stdout) == (len(old) < 3)
    assert "mixes" not in result.stderr
    assert sorted(path.name for path in folder.iterdir()) == ["case.toml", "out.csv"]


def test_stopping_while_rows_are_computed_again_loses_nothing(table):
    whole = by_another_version(table, 0, 2)
    mixed = table.read_bytes()

    def stop(done, _):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep("case.toml", table, workers=1, recompute=True, progress=stop)
    assert table.read_bytes() == mixed
    assert sweep("case.toml", table, workers=1, recompute=True).resumed == 2
    assert table.read_text(encoding="utf-8") == whole
