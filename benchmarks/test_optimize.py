"""The example optimisations, each as a whole process with a warm cache, and what a sea constraint costs."""

import subprocess
import sys
import time

import pytest

from michell_design import optimize
from michell_design.jobs.example import example_files


@pytest.mark.parametrize(("name", "note"), [("wigley", "at most 5 s"), ("trimaran", ""), ("swath", "")])
def test_example(measure, tmp_path, name, note):
    case = example_files()[f"optimize-{name}"]
    command = [sys.executable, "-m", "michell_design", "optimize", case, "--output", tmp_path / "best.csv", "--force"]
    measure(f"michell optimize, {name}", lambda: subprocess.run(command, check=True, capture_output=True), 1, note, 2)


_CATAMARAN = """format = 1
bodies = [{ shape = "round_bilge", length = 24, beam = 2.4, draft = 1.1, spacing = 6.5 }]
attitude = { centre_of_mass_z = 1.2 }
speeds = { knots = 22 }
speed_loss = { DECK }
[optimize]
VARIED
[optimize.constraints]
volume = "same"
"""
_SIZES = 'variables = { "bodies.0.length" = [20, 30], "bodies.0.beam" = [1.8, 3], "bodies.0.draft" = [0.8, 1.5] }'
_SWATH = example_files()["optimize-swath"].read_text("utf-8").partition("sea = {")[0]
_SWATH = _SWATH.replace(
    "[optimize.variables]", '[optimize.variables]\n"fins.0.area" = [4, 20]\n"fins.0.x" = [-20, -10]'
)
_SHORT, _HIGH = "significant_height = 1, peak_period = 5", "significant_height = 3"
# Each case, with its sea and its limit on acceleration. A wet deck needs the running attitude.
_IN_A_SEA = {
    "catamaran's sizes": (_CATAMARAN.replace("VARIED", _SIZES).replace("DECK", ""), _SHORT, 1.5),
    "catamaran's sizes, wet deck": (
        _CATAMARAN.replace("VARIED", _SIZES).replace("DECK", "clearance = 1.6"),
        _SHORT,
        1.5,
    ),
    "catamaran's shape": (_CATAMARAN.replace("VARIED", "shapes = [{}]").replace("DECK", ""), _SHORT, 1.9),
    "SWATH": (_SWATH.replace("clearance = 3", ""), _HIGH, 0.5),
    "SWATH, wet deck": (_SWATH, _HIGH, 0.5),
}


@pytest.mark.filterwarnings("ignore::michell.RangeWarning")
@pytest.mark.parametrize("name", _IN_A_SEA)
def test_in_a_sea(record, compare, tmp_path, name):
    """CPU time within one process, so that starting up does not flatter the ratio."""
    text, sea, most = _IN_A_SEA[name]
    limits = f"limits = {{ vertical_acceleration = {most} }}"
    seaway = f"seaway = {{ {sea}, min_knots = 20, {limits} }}"
    path = tmp_path / "case.toml"
    times = {"calm": [], "in a sea": []}
    for _ in range(3):  # The first round also loads the kernels.
        for label, constraint in zip(times, ("", seaway), strict=True):
            path.write_text(text + constraint, "utf-8")
            start = time.process_time()
            optimize(path, panel_correction=False)
            times[label].append(time.process_time() - start)
    for label, seconds in times.items():
        record(f"optimize {name}, {label}", min(seconds))
    compare(f"A sea constraint: {name}", f"optimize {name}, in a sea", f"optimize {name}, calm", "at most 5")
