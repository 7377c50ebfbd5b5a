"""What a sweep computes, held against single calls, and what it refuses."""

import errno
import gzip
import itertools
import pickle
import shutil
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import trimesh

import empirical
import michell
from michell import InputError, RangeWarning
from michell.base import CompilationError
from michell_design import read_case, read_sweep, sweep
from michell_design.cases.case import resistance_of
from michell_design.cases.schema.sweep import Sweep
from michell_design.jobs.sweep.best_table import warnings_of_the_best
from michell_design.jobs.sweep.designs import designs
from michell_design.jobs.sweep.job import prepare
from michell_design.jobs.sweep.ranking import rank
from michell_design.jobs.sweep.rows import Chunk
from sweep_cases import CATAMARAN, write_case, write_sample

pytestmark = pytest.mark.usefixtures("folder")

FROM_FILE = 'format = 1\n[[bodies]]\nfile = "lines/hull.csv"\ndraft = 2\n[speeds]\nspeed = [6, 9]\n'
# One value a line: water, speeds, grids, and a hull whose offsets, -1, are in a file beside it.
MICHLET_INPUT = (
    "0 0 0 0 0 1 9.81 999 1.14 10 10000 1.2 14.4 0 0 2 6 5 0 512 1 3 1 1 1 5 3 3 1,0,0 "
    + "7 " * 19
    + "-1 2.5 15 0.5 0 0 3 1,0,0 "
    + "0 2 0,0 40,0 " * 3
    + "0 0"
)


def swept(*arguments, **keywords):
    return read_sweep(sweep(write_case(*arguments, **keywords), "out.csv", workers=1).path)


@pytest.fixture
def hull_file(folder):
    (folder / "lines").mkdir()
    michell.write_hull(michell.shapes.wigley(40, 4, 2.5), folder / "lines/hull.csv")
    return folder / "lines/hull.csv"


def test_a_grid_gives_what_single_calls_give():
    table = swept(
        '"bodies.demihull.length" = {start = 30, stop = 50, count = 3}\nwater.temperature = [5, 25]',
        base=CATAMARAN + "[propulsion]\npropulsive_efficiency = 0.5\ntransmission_efficiency = 0.8",
    )
    assert (table.complete, table.paths) == (True, ("bodies.demihull.length", "water.temperature"))
    speeds = np.array([12, 18, 24]) * michell.KNOT
    for design, (length, temperature) in enumerate(itertools.product([30, 40, 50], [5, 25])):
        vessel = michell.Vessel.catamaran(michell.shapes.wigley(length, 3, 2), 10)
        curve = empirical.total_resistance(vessel, speeds, michell.Water.sea(temperature))
        rows = table.to_pandas().query(f"design == {design}")
        assert rows[list(table.paths)].to_numpy().tolist() == [[length, temperature]] * 3
        for name in ("speed", "froude", "total", "wave", "friction", "coefficient", "effective_power"):
            np.testing.assert_allclose(rows[name], getattr(curve, name), rtol=1e-12)
        np.testing.assert_allclose(rows["installed_power"], curve.total * speeds / 0.4)
        np.testing.assert_allclose(rows["volume"], 2 * 4 / 9 * length * 3 * 2, rtol=3e-3)


def test_any_kind_of_value_can_be_swept():
    table = swept(
        "bodies.0.stations = {start = 41, stop = 81, count = 2}\nresistance.real_fluid = [true, false]\n"
        'resistance.friction_line = ["katsui"]\nspeeds.knots = [15, [10, 20]]'
    )
    assert not any(table["error"])
    assert table["design"].tolist() == [0, 1, 1, 2, 3, 3, 4, 5, 5, 6, 7, 7]
    assert table["knots"] == pytest.approx([15, 10, 20] * 4)
    assert table["resistance.real_fluid"].tolist() == ([True] * 3 + [False] * 3) * 2
    assert table["wave"][0] != table["wave"][3]


def test_the_running_attitude_counts_as_in_a_single_case():
    table = swept("attitude.free = [false, true]", base=CATAMARAN + "[attitude]\nfree = true")
    assert table["total"][3:] == pytest.approx(read_case("case.toml").resistance().total, rel=1e-12)
    assert (table["total"][:3] != table["total"][3:]).all()


def test_a_sample_is_balanced_and_follows_its_seed():
    def points(seed):
        values = {"a.x": {"start": 0, "stop": 8}, "a.y": {"start": 8, "stop": 0}, "a.z": [1, 2]}
        return np.array(list(designs(Sweep(values=values, samples=2048, seed=seed))))

    x, y, z = points(1).T
    assert (np.histogram2d(x, y, (32, 64), [[0, 8], [0, 8]])[0] == 1).all()  # as no random sample is
    assert (z == 1).sum() == 1024
    assert (points(1) == points(1)).all()
    assert (points(1)[:, 0] != points(2)[:, 0]).all()


def test_even_steps_are_round_numbers():
    grid = Sweep(values={"a.x": {"start": -0.1, "stop": 0.5, "count": 7}})
    assert [x for (x,) in designs(grid)] == [-0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5]


def test_failures_and_warnings_are_kept_with_their_designs():
    with pytest.warns(RangeWarning) as caught:
        summary = sweep(write_case("bodies.0.beam = [3, -1, 9.5]"), "out.csv", workers=1)
    assert (summary.designs, summary.failed, summary.warned, len(caught)) == (3, 1, 1, 2)
    assert [each.message.args[0].code for each in caught] == ["designs-failed", "designs-have-warnings"]
    assert {each.code for each in warnings_of_the_best(rank(read_sweep("out.csv")))} == {"stored-warning"}
    frame = pd.read_csv("out.csv")
    assert frame["design"].tolist() == [0, 0, 0, 1, 2, 2, 2]
    assert "beam is -1" in frame["error"][3]
    assert frame["total"].isna().tolist() == frame["error"].notna().tolist()
    assert frame["warnings"].notna().tolist() == [False] * 4 + [True] * 3


def test_a_warning_of_refloating_reaches_the_table():
    with pytest.warns(RangeWarning) as caught:
        michell.shapes.wigley(40, 3, 2).refloated(sinkage=1.5)
    assert str(caught[0].message)[-40:] in swept("floating.sinkage = [1.5]")["warnings"][0]


def test_a_fault_of_the_program_fails_only_its_design(monkeypatch):
    monkeypatch.setattr("michell_design.jobs.sweep.rows.resistance_of", lambda case: 1 / 0)
    assert swept("bodies.0.beam = [3]")["error"].tolist() == ["Unexpected ZeroDivisionError: division by zero"]


@pytest.mark.parametrize("fault", [CompilationError("no kernel"), MemoryError(), OSError(errno.ENOSPC, "Disk full")])
@pytest.mark.parametrize("wrapper", [None, InputError, SystemError])
def test_a_fault_of_the_machine_stops_the_sweep_and_is_not_stored(monkeypatch, command, fault, wrapper):
    def fail(case):
        if wrapper:
            raise wrapper("It cannot be read.") from fault
        raise fault

    write_case("bodies.0.beam = [3, 4]")
    with monkeypatch.context() as patch:
        patch.setattr("michell_design.jobs.sweep.rows.resistance_of", fail)
        assert (str(fault) or "out of memory") in command("sweep case.toml -o out.csv --workers 1", status=1).stderr
    summary = sweep("case.toml", "out.csv", workers=1)
    assert (summary.designs, summary.failed, summary.resumed) == (2, 0, 0)


def test_kernels_that_only_later_designs_need_are_called_before_the_workers_start(monkeypatch):
    widths, resistance = set(), resistance_of

    def noting(case):
        widths.add(case.water.width)
        return resistance(case)

    def pool(workers):
        assert widths == {40, 400}
        return ThreadPoolExecutor(workers)

    monkeypatch.setattr("michell_design.jobs.sweep.rows.resistance_of", noting)
    monkeypatch.setattr("michell_design.jobs.sweep.running.local_pool", pool)
    assert sweep(write_case("water.width = [400, 40]\nbodies.0.beam = [2, 3]"), "out.csv", workers=2).designs == 4


def test_threads_give_the_same_bytes(folder):
    sweep(write_sample(60), "serial.csv", workers=1)
    with ThreadPoolExecutor(3) as threads:
        sweep("case.toml", "threads.csv", executor=threads)
        assert threads.submit(int).result() == 0  # still running
    assert (folder / "threads.csv").read_bytes() == (folder / "serial.csv").read_bytes()


class Remote(Executor):
    """Computes at once, on a copy of the work, after calling `before`."""

    def __init__(self, before):
        self.before = before

    def submit(self, work):
        self.before()
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(work))())
        return future


def test_the_work_under_way_is_bounded():
    events = []
    executor = Remote(lambda: events.append(1))
    sweep(write_sample(100), "out.csv", executor=executor, workers=2, progress=lambda *_: events.append(-1))
    assert np.cumsum(events[1:]).max() == 8


@pytest.mark.parametrize("path", ["bodies.0.draft", "bodies.0.x"])
def test_hull_files_travel_with_the_work(hull_file, path):
    hulls = [michell.read_hull(hull_file, draft=draft if "draft" in path else 2) for draft in (1.5, 2.25)]
    executor = Remote(lambda: shutil.rmtree("lines", ignore_errors=True))
    sweep(write_case(f"{path} = [1.5, 2.25]", FROM_FILE), "out.csv", executor=executor)
    expected = [empirical.total_resistance(hull, [6, 9]).total for hull in hulls]
    assert read_sweep("out.csv")["total"] == pytest.approx(np.ravel(expected), rel=1e-9)


def test_files_themselves_can_be_swept(hull_file, folder):
    michell.write_hull(michell.shapes.wigley(50, 4, 2.5), "long.csv")
    (folder / "long.csv.gz").write_bytes(gzip.compress((folder / "long.csv").read_bytes()))
    (folder / "notes.txt").write_text("no hull")
    table = swept('bodies.0.file = ["lines/hull.csv", "long.csv.gz", "notes.txt"]', FROM_FILE)
    assert table["length"][:4] == pytest.approx([40, 40, 50, 50])
    assert table["error"][4].startswith("notes.txt: ")


def test_gltf_buffers_travel_and_count_as_inputs(folder):
    (folder / "lines").mkdir()
    trimesh.creation.box(bounds=[(0, 0, -2), (30, 3, 2)]).export(path := folder / "lines/barge.gltf")
    buffer = next(path.parent.glob("*.bin"))
    path.write_text(path.read_text().replace(buffer.name, "Barge%20Data.bin"))
    buffer.rename(path.with_name("Barge Data.bin"))
    base = 'format = 1\n[[bodies]]\nfile = "lines/barge.gltf"\ndraft = 1\n[speeds]\nfroude = 0.4'
    write_case("bodies.0.draft = [1, 2]", base)
    with pytest.raises(InputError, match="is an input"):
        sweep("case.toml", "lines/Barge Data.bin", force=True)
    sweep("case.toml", "out.csv", executor=Remote(lambda: shutil.rmtree("lines", ignore_errors=True)))
    assert read_sweep("out.csv")["volume"] == pytest.approx([120, 240], rel=1e-3)


def test_michlets_side_files_travel_and_count_as_inputs(folder):
    (folder / "lines").mkdir()
    (folder / "lines/in.mlt").write_text("\n".join(MICHLET_INPUT.split()) + "\n")
    (folder / "lines/USEROFF1.CSV").write_text("\n".join(f"{y},{y},{y}" for y in (0, 2, 3, 2, 0)))
    base = 'format = 1\n[[bodies]]\nfile = "lines/in.mlt"\nfair = false\n[speeds]\nfroude = 0.4'
    write_case("bodies.0.fair = [false]", base)
    expected, before = read_case("case.toml").resistance().total, prepare(folder / "case.toml")[1].layout
    with pytest.raises(InputError, match="is an input"):
        sweep("case.toml", "lines/USEROFF1.CSV", force=True)
    with (folder / "lines/USEROFF1.CSV").open("a") as side:
        side.write("\n")
    assert prepare(folder / "case.toml")[1].layout.fingerprint != before.fingerprint
    sweep("case.toml", "out.csv", executor=Remote(lambda: shutil.rmtree("lines", ignore_errors=True)))
    assert read_sweep("out.csv")["total"] == pytest.approx(expected)


def test_a_worker_of_another_version_refuses(folder, monkeypatch):
    _, job, _ = prepare(folder / write_sample(1))
    monkeypatch.setattr("michell_design.jobs.sweep.rows.VERSION", "99")
    with pytest.raises(InputError, match="A worker has michell 99"):
        Chunk(job, 0, ((40, 10),))()


@pytest.mark.parametrize(
    ("values", "settings", "message"),
    [
        ("", "", "nothing to sweep"),
        ("bodies.0.lenght = [30]", "", "Did you mean 'length'"),
        ("bodies.0.x = [1]\nbodies.demihul.y = [1]", "", "Did you mean 'demihull'"),
        ("watr.depth = [30]", "", "Did you mean 'water'"),
        ("speed_loss.clearance = [3]", "", "depend on no 'speed_loss'"),
        ("water = [30]", "", "whole table"),
        ("bodies.0.x = [1]\nbodies.demihull.x = [2]", "", "swept twice"),
        ('bodies.0.x = [1]\n"bodies.0.x" = [2]', "", "given twice"),
        ("bodies.0.x = []", "", "Give a list"),
        ("bodies.0.x = 3", "", "Give a list"),
        ("bodies.0.x = [nan]", "", "finite number"),
        ("bodies.0.x = [\"__import__('os')\"]", "", "must be a number"),
        ("bodies.0.x = {start = 0, stop = 1}", "", "needs a count"),
        ("bodies.0.x = {start = 0, stop = 1, step = 0.1}", "", "'step' is not a key"),
        ("bodies.0.x = [1]", "seed = 1", "no seed"),
        ("bodies.0.stations = {start = 21, stop = 81}", "samples = 8", "whole number"),
        ("bodies.0.x = [1]", "samples = 10_000_001", "10000000"),
        ("\n".join(f"bodies.0.{key} = {{start = 1, stop = 2, count = 9999}}" for key in "xy"), "", "10,000,000"),
    ],
)
def test_a_bad_sweep_is_refused_before_a_file_is_made(command, folder, values, settings, message):
    assert message in command("sweep", write_case(values, sweep=settings), status=1).stderr
    assert not list(folder.glob("*.csv"))


def test_what_every_design_lacks_is_refused(command):
    assert "Cannot read" in command("sweep", write_case("bodies.0.x = [1]", FROM_FILE), status=1).stderr
    assert (
        "no speeds" in command("sweep", write_case("bodies.0.x = [1]", CATAMARAN.split("[speeds]")[0]), status=1).stderr
    )
    assert "Every design failed" in command("sweep", write_case("water.depth = [1]"), status=1).stderr


@pytest.mark.parametrize("keywords", [{"workers": 0}, {"executor": 2}, {"output": None}, {"output": "out.xlsx"}])
def test_bad_arguments_are_refused(keywords):
    with pytest.raises(InputError):
        sweep(write_sample(1), **{"output": "out.csv"} | keywords)


def test_the_example_runs_and_is_then_finished(command):
    command("example sweep")
    assert command("sweep sweep.toml --workers 1").stdout == "Designs: 40\nWrote sweep-results.csv\n"
    assert command("sweep sweep.toml").stdout == "Designs: 40, of which 40 were there already\n"
    assert len(pd.read_csv("sweep-results.csv").dropna(subset="total")) == 120
