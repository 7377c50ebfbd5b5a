"""The whole command on two workers, start-up included: 10,000 designs at 10 speeds, and memory at ten times that."""

import contextlib
import os
import subprocess
import sys
import time
import tomllib

import pytest
import tomli_w

from michell_design import read_sweep
from michell_design.jobs.example import example_files

psutil = pytest.importorskip("psutil", reason="needs psutil: pip install psutil")

DESIGNS = 10_000


def run_sweep(folder, example, designs, source=None):
    """Return the peak of resident memory in all its processes together, in MB."""
    keys = tomllib.loads(example.read_text(encoding="utf-8"))
    body = keys["bodies"][0]
    sizes = ("length", "draft", "beam" if "beam" in body else "diameter")
    values = {f"bodies.0.{size}": {"start": 0.9 * body[size], "stop": 1.1 * body[size]} for size in sizes}
    keys["sweep"] = {"samples": designs, "values": values}
    for speeds in keys["speeds"].values():
        speeds["count"] = 10
    (folder / "case.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")

    command = [sys.executable, "-m", "michell_design", "sweep", "case.toml", "-o", "out.csv", "--workers", "2"]
    environment = os.environ | ({"PYTHONPATH": str(source)} if source else {})
    process, peak = psutil.Popen([*command, "--force"], cwd=folder, stdout=subprocess.DEVNULL, env=environment), 0
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(member.memory_info().rss for member in (process, *process.children())))
        time.sleep(0.1)
    assert process.returncode == 0
    return peak / 1e6


@pytest.mark.parametrize("example", ["catamaran", "monohull", "trimaran", "swath", "tandem-swath"])
def test_ten_thousand_designs(record, compare, first_release, tmp_path, example):
    case = first_release / "examples" / f"{example}.toml"  # Today's examples have keys that it does not know.
    sources = {f"10,000 designs, {example}, 0.1.0": first_release, f"10,000 designs, {example}": None}
    for name, source in sources.items():
        run_sweep(tmp_path, case, 4, source)  # Fills the cache.
        start = time.perf_counter()
        run_sweep(tmp_path, case, DESIGNS, source)
        record(name, time.perf_counter() - start)
    compare(f"A sweep of the {example}, times faster than version 0.1.0", *sources, "at least 2")
    table = read_sweep(tmp_path / "out.csv")
    assert table.complete
    assert (table["total"] > 0).sum() == 10 * DESIGNS


def test_memory_is_flat(tmp_path, capsys):
    small, large = (run_sweep(tmp_path, example_files()["catamaran"], designs) for designs in (DESIGNS, 10 * DESIGNS))
    with capsys.disabled():
        print(f"\nPeak memory: {small:.0f} MB for {DESIGNS:,} designs, and {large:.0f} MB for ten times as many")
    assert large < 1.1 * small
