"""Times that a user waits for in a new process."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import michell
from baselines import benchmark_hull

ROOT = Path(__file__).parents[1]
FIRST_CALL = "import michell, empirical; empirical.total_resistance(michell.shapes.wigley(100, 10, 6.25), 10.0)"
FIRST_RESULTS = {
    "total_resistance": ("-c", FIRST_CALL),
    "michell resistance": ("-m", "michell_design", "resistance", "hull.csv", "--knots", "10:30:21"),
}


def python(*arguments, folder=None, **environment):
    line = [sys.executable, *arguments]
    subprocess.run(line, check=True, capture_output=True, cwd=folder, env=os.environ | environment)


def test_import(measure):
    measure("import michell", lambda: python("-c", "import michell"), note="at most 1 s", rounds=3)


def cold_seconds(source, arguments, folder):
    """Return the processor time of a process that starts on an empty cache."""
    with tempfile.TemporaryDirectory() as cache:
        before = os.times()
        python(*arguments, folder=folder, PYTHONPATH=str(source), NUMBA_CACHE_DIR=cache)
        after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not tell a child's processor time")
@pytest.mark.parametrize("name", FIRST_RESULTS)
def test_first_result(name, first_release, tmp_path, record, compare):
    michell.write_hull(benchmark_hull(121, 31, even=False), tmp_path / "hull.csv")
    sources = {f"first {name}": ROOT, f"first {name}, 0.1.0": first_release}
    # In turns, so that both meet the same load.
    rounds = [[cold_seconds(source, FIRST_RESULTS[name], tmp_path) for source in sources.values()] for _ in range(3)]
    for title, seconds in zip(sources, zip(*rounds, strict=True), strict=True):
        record(title, min(seconds), "processor time")
    compare(f"first {name} on an empty cache / version 0.1.0", *sources, "")


def test_command(measure, tmp_path):
    michell.write_hull(benchmark_hull(121, 31, even=False), tmp_path / "hull.csv")
    command = ("-m", "michell_design", "resistance", str(tmp_path / "hull.csv"), "--knots", "10:30:21")
    measure("michell resistance, 21 speeds", lambda: python(*command), note="at most 2 s", rounds=3)
