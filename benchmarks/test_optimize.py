"""The example optimisations, each as a whole process with a warm cache."""

import subprocess
import sys

import pytest

from michell_design.jobs.example import example_files


@pytest.mark.parametrize(("name", "note"), [("wigley", "at most 5 s"), ("trimaran", ""), ("swath", "")])
def test_example(measure, tmp_path, name, note):
    case = example_files()[f"optimize-{name}"]
    command = [sys.executable, "-m", "michell_design", "optimize", case, "--output", tmp_path / "best.csv", "--force"]
    measure(f"michell optimize, {name}", lambda: subprocess.run(command, check=True, capture_output=True), 1, note, 2)
