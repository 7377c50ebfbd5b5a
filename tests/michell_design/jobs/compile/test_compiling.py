"""Real kernels in new processes: a raced cache, a damaged one, compiling ahead, and what the command says."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kinds_of_call
import michell
from michell_design.jobs.example import example_files
from sweep_cases import write_case

PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def start(*arguments, **environment):
    variables = os.environ | {name: str(value) for name, value in environment.items()}
    return subprocess.Popen([sys.executable, *map(str, arguments)], env=variables, **PIPES)


def finish(process, status=0):
    output, messages = process.communicate()
    assert process.returncode == status, messages
    return output, messages


def run_michell(*arguments, status=0, **environment):
    return finish(start("-m", "michell_design", *arguments, **environment), status)


@pytest.fixture(scope="module")
def race(tmp_path_factory):
    """A cache that eight processes have filled at once, and what each of them reports."""
    cache = tmp_path_factory.mktemp("cache")
    processes = [start(kinds_of_call.__file__, name, NUMBA_CACHE_DIR=cache) for name in kinds_of_call.KINDS]
    outputs = [finish(process) for process in processes]
    assert [messages for _, messages in outputs] == [""] * 8  # The library never prints.
    return cache, [json.loads(output) for output, _ in outputs]


@pytest.mark.slow
def test_eight_processes_on_an_empty_cache_and_a_ninth_give_the_same_bits(race):
    cache, reports = race
    expected = kinds_of_call.values(kinds_of_call.KINDS)
    assert len({values[0] for values in expected.values()}) == 8
    assert {name: values for report in reports for name, values in report["values"].items()} == expected

    ninth = json.loads(finish(start(kinds_of_call.__file__, *reversed(expected), NUMBA_CACHE_DIR=cache))[0])
    assert (ninth["values"], ninth["missed"]) == (expected, 0)


@pytest.mark.slow
def test_they_share_the_work(race):
    compiled = [name for report in race[1] for name in report["compiled"]]
    assert len(compiled) == len(set(compiled)) > 8


@pytest.mark.slow
def test_a_first_result_in_deep_water_compiles_only_what_it_needs(race):
    (deep,) = (report for report in race[1] if "deep" in report["values"])
    called_by_immerse = {"cell_cover", "filon_panels", "station_weights"}
    called = [name for name in deep["used"] if name not in called_by_immerse]
    assert called == ["immerse", "is_sound", "panel_slopes", "resistance_curve", "survey"]


@pytest.mark.slow
def test_with_every_file_cut_short_or_emptied_the_command_says_so_once_and_gives_the_same(race, folder):
    cache = shutil.copytree(race[0], folder / "cache")
    michell.write_hull(kinds_of_call.hull(), "hull.csv")
    line = ("resistance", "hull.csv", "--speed", "9", "--json")
    before, _ = run_michell(*line, NUMBA_CACHE_DIR=cache)

    for index, file in enumerate(sorted(filter(Path.is_file, cache.rglob("*")))):
        os.truncate(file, file.stat().st_size // 2 * (index % 2))
    output, messages = run_michell(*line, NUMBA_CACHE_DIR=cache)
    assert (output, messages.count("compiling")) == (before, 1)
    output, messages = run_michell(*line, NUMBA_CACHE_DIR=cache)
    assert (output, messages.count("compiling")) == (before, 0)


AFTER_COMPILING = """
import json, runpy, sys, warnings
import numpy as np
from numba.core.dispatcher import Dispatcher
import michell, michell_design, seakeeping

def kernels():
    modules = [module for name, module in sys.modules.copy().items() if name.startswith("michell.kernels.")]
    return {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}

def signatures():
    return {f"{kernel.__name__}{signature}" for kernel in kernels() for signature in kernel.signatures}

def is_shared(function):
    return function.name.startswith("_ZN7michell") and not function.is_declaration

def has_unaligned_lanes(module):
    return "<16 x double>" in (text := str(module)) and "alignstack=64" not in text

with warnings.catch_warnings(action="error", category=michell.RangeWarning):
    michell_design.compile_kernels()
ahead, unused = signatures(), [kernel.__name__ for kernel in kernels() if not kernel.signatures]

calls = runpy.run_path(sys.argv[1])
calls["values"](calls["KINDS"])
for case in map(michell_design.read_case, sys.argv[2:]):
    case.resistance()
hull = michell.shapes.round_bilge(40, 5, 2, stations=41, waterlines=11, freeboard=2)
for water in (michell.Water(), michell.Water(depth=9), michell.Water(depth=9, width=50)):
    michell.wave_spectrum(hull, 7, water)
    michell.wave_wash(hull, 7, 20, water)
    evaluate = michell.WaveEvaluator(hull, [6, 7], water, rough=True)
    evaluate.hessian_product(hull.half_breadths)
    evaluate.position_gradient(hull.half_breadths)
    evaluate.reduced(np.stack([hull.half_breadths] * 3))
michell.wave_resistance(hull, [6, 7], angles=64)
seakeeping.running_attitude(hull, 7)
michell.panel_flow(hull, 9, fineness=0.5)

code = [result.library._get_module_for_linking() for kernel in kernels() for result in kernel.overloads.values()]
functions = [function for module in code for function in module.functions]
print(json.dumps({
    "later": sorted(signatures() - ahead),
    "unused": unused,
    "intrinsics": sorted({function.name for function in functions if function.name.startswith("llvm.")}),
    "assembly": any(" asm " in str(module) for module in code),
    "shared": [sum(map(is_shared, module.functions)) for module in code],
    "unaligned": [module.name for module in code if has_unaligned_lanes(module)],
}))
"""


@pytest.fixture(scope="module")
def ahead():
    """What a process finds once it has compiled ahead. It uses the suite's own cache, to save time."""
    cases = example_files().values()
    return json.loads(finish(start("-c", AFTER_COMPILING, kinds_of_call.__file__, *cases))[0])


def test_nothing_compiles_after_compiling_ahead(ahead):
    assert (ahead["later"], ahead["unused"]) == ([], []), "Add a call to michell_design/jobs/compile/kernels.py."


def test_no_kernel_lends_its_callees_to_another(ahead):
    assert set(ahead["shared"]) == {1}  # the kernel itself


def test_kernels_with_lanes_align_their_stack(ahead):
    assert ahead["unaligned"] == [], "Call align_stack() first."


def test_kernels_use_no_instruction_of_one_processor(ahead):
    assert "llvm.sqrt.v16f64" in ahead["intrinsics"]
    special = [name for name in ahead["intrinsics"] if name.startswith(("llvm.x86.", "llvm.aarch64."))]
    assert not [name for name in special if ".atomic." not in name]  # LLVM's own choice, for counting references
    assert not ahead["assembly"]


@pytest.mark.usefixtures("ahead")
def test_the_command_compiles_ahead(command):
    assert command("compile").stdout == "All kernels are ready.\n"


def test_the_command_fails_if_the_kernels_cannot_be_kept(command, monkeypatch):
    from michell.kernels.compiler import kernel

    monkeypatch.setattr("michell.kernels.cache._folders", lambda: ([], None))
    monkeypatch.setattr("michell_design.jobs.compile.kernels.compile_kernels", kernel(lambda: 1.0))
    assert "Set NUMBA_CACHE_DIR" in command("compile", status=1).stderr


def test_with_the_compiler_switched_off_a_sweep_says_why_and_stores_nothing(folder):
    case = write_case('"bodies.0.beam" = [2, 3]')
    _, messages = run_michell("sweep", case, "-o", "out.csv", status=1, NUMBA_DISABLE_JIT=1)
    (message,) = messages.splitlines()
    assert message.startswith("Error: NUMBA_DISABLE_JIT is set")
    assert len((folder / "out.csv").read_text(encoding="utf-8").splitlines()) == 1
