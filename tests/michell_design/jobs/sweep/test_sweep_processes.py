"""Sweeps on real processes, some of which are killed. Each must end with the bytes of a serial run."""

import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import warnings
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from pathlib import Path

import pytest

import michell
from michell import InputError
from michell_design import read_sweep, sweep
from sweep_cases import wait_until, write_case, write_sample

DESIGNS = 600
COMMAND = ("michell_design", "sweep", "case.toml", "-o", "out.csv", "--workers", "2")
NEEDS_DASK = "needs Dask: pip install distributed"


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.chdir(tmp_path_factory.mktemp("serial"))
        return sweep(write_sample(DESIGNS), "out.csv", workers=1).path.read_bytes()


@pytest.fixture
def table(folder):
    write_sample(DESIGNS)
    return folder / "out.csv"


@pytest.fixture
def start():
    """Start a Python module as a process, which is gone after the test."""
    processes = []

    def run(*arguments, **keywords):
        processes.append(subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **keywords))
        return processes[-1]

    yield run
    for process in processes:
        process.kill()
        process.wait()


def wait_for_rows(table):
    wait_until(lambda: table.exists() and table.read_bytes().count(b"\n") > 30)


@pytest.mark.slow
def test_local_workers_go_on_when_one_is_killed(table, serial):
    killed, others = [], set(multiprocessing.active_children())

    def kill_one(done, designs):
        if done > 10 and not killed:
            killed.append((set(multiprocessing.active_children()) - others).pop())
            killed[0].kill()

    sweep("case.toml", table, workers=2, progress=kill_one)
    assert killed[0].exitcode
    assert table.read_bytes() == serial
    assert set(multiprocessing.active_children()) <= others


def test_workers_that_always_die_are_reported(table, serial, monkeypatch):
    def doomed(workers):
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), os._exit, (1,))

    monkeypatch.setattr("michell_design.jobs.sweep.running.local_pool", doomed)
    with pytest.raises(BrokenExecutor, match=r"after design \d.*rows are kept.*__main__"):
        sweep("case.toml", table, workers=2)
    assert serial.startswith(table.read_bytes())


@pytest.mark.slow
def test_a_killed_sweep_leaves_no_workers_and_resumes(table, serial, start):
    process = start(*COMMAND, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    wait_for_rows(table)
    with pytest.raises(InputError, match="Another sweep is writing"):
        sweep("case.toml", table, force=True)
    process.kill()
    process.communicate(timeout=60)  # The pipe stays open while any worker lives.
    assert 0 < sweep("case.toml", table, workers=1).resumed < DESIGNS
    assert table.read_bytes() == serial


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to just one group of processes")
@pytest.mark.slow
def test_ctrl_c_keeps_the_finished_rows(table, serial, start):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job would pass on "ignore".
    process = start(*COMMAND, stderr=subprocess.PIPE, text=True, start_new_session=True)
    signal.signal(signal.SIGINT, previous)
    wait_for_rows(table)
    os.killpg(process.pid, signal.SIGINT)
    assert (
        process.communicate(timeout=60)[1] == "Stopped. Finished rows are kept in out.csv. The same command resumes.\n"
    )
    assert process.returncode == 130
    assert serial.startswith(table.read_bytes())
    assert not read_sweep(table).complete


@pytest.fixture
def cluster(start, tmp_path_factory):
    """A scheduler's address and its two workers, on loopback, in a folder of their own."""
    pytest.importorskip("distributed", reason=NEEDS_DASK)
    home = tmp_path_factory.mktemp("cluster")
    card = home / "scheduler.json"
    shared = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", card)
    keywords = {"cwd": home, "env": os.environ | {"DASK_TEMPORARY_DIRECTORY": str(home), "OPENBLAS_NUM_THREADS": "1"}}
    start("distributed.cli.dask_scheduler", "--port", 0, *shared, **keywords)
    workers = [start("distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *shared, **keywords) for _ in "12"]
    wait_until(lambda: card.exists() and card.read_text().endswith("}"))
    return json.loads(card.read_text())["address"], workers


@pytest.mark.slow
def test_dask_gives_the_serial_rows_also_when_a_worker_is_killed(cluster, table, serial, command):
    from distributed import Client

    address, workers = cluster
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=90)
        michell.write_hull(michell.shapes.wigley(40, 4, 2.5), "hull.csv")
        base = 'format = 1\n[[bodies]]\nfile = "hull.csv"\n[speeds]\nspeed = 8'
        write_case("bodies.0.draft = {start = 1, stop = 2, count = 12}", base, name="drafts.toml")
        command("sweep drafts.toml -o here.csv --workers 1")
        command("sweep drafts.toml -o there.csv --scheduler", address)
        assert Path("there.csv").read_bytes() == Path("here.csv").read_bytes()

        def kill_one(done, designs):
            if 10 < done < designs:
                workers[0].kill()

        sweep("case.toml", table, executor=client.get_executor(pure=False), progress=kill_one)
        assert [worker.poll() is None for worker in workers] == [False, True]
    assert table.read_bytes() == serial


@pytest.mark.parametrize("listening", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_scheduler_gives_a_message(table, command, monkeypatch, listening):
    pytest.importorskip("distributed", reason=NEEDS_DASK)
    monkeypatch.setattr("michell_design.jobs.sweep.workers._CONNECT_SECONDS", 1)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        result = command("sweep case.toml -o out.csv --scheduler", f"tcp://127.0.0.1:{held.getsockname()[1]}", status=1)
    assert "No Dask scheduler answers" in result.stderr
    assert not table.exists()


def test_without_dask_the_extra_is_named(table, command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install distributed" in command("sweep case.toml --scheduler unused", status=1).stderr
