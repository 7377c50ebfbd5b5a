"""The cache under each kind of mishap, with a small stand-in for a kernel."""

import errno
import gc
import os
from pathlib import Path

import numba
import numpy as np
import pytest

from michell.base import CompilationError
from michell.kernels import cache
from michell.kernels.compiler import kernel


def second(values):
    return values[1]


def new_process():
    """Call both signatures through a dispatcher that remembers nothing, and return how many it had to compile."""
    cache._folders.cache_clear()
    cache._prune.cache_clear()
    compiled = kernel(second)
    assert (compiled(np.array([1.0, 2.5])), compiled(np.array([3, 4]))) == (2.5, 4)
    return sum(compiled.stats.cache_misses.values())


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    """A first and a second choice of folder."""
    choices = [tmp_path / "first", tmp_path / "second"]
    monkeypatch.setattr(cache, "_candidates", lambda: choices)
    cache._folders.cache_clear()
    yield choices
    cache._folders.cache_clear()


def flipped(content, place):
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[:-1],
        lambda own, other: flipped(own, 0),
        lambda own, other: flipped(own, 600),
        lambda own, other: other,
    ],
    ids=["emptied", "cut", "flipped checksum", "flipped code", "swapped"],
)
def test_damage_costs_one_compilation(folders, damage):
    assert new_process() == 2
    files = list(folders[0].glob("*.kernel"))
    contents = [file.read_bytes() for file in files]
    for file, own, other in zip(files, contents, contents[::-1], strict=True):
        file.write_bytes(damage(own, other))
    assert (new_process(), new_process()) == (2, 0)


def test_a_full_disk_leaves_nothing_behind(folders, monkeypatch):
    def fill(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill)
    assert new_process() == 2
    assert [file.name for file in folders[0].iterdir()] == ["second.lock"]


def test_a_folder_that_has_become_read_only_still_serves(folders, monkeypatch):
    def refuse(folder):
        raise PermissionError

    new_process()
    monkeypatch.setattr(cache, "_probe", refuse)
    assert (new_process(), cache.writable_folder()) == (0, None)


def test_a_file_in_the_first_folders_place_sends_kernels_to_the_second(folders):
    folders[0].touch()
    assert (new_process(), new_process(), cache.writable_folder()) == (2, 0, folders[1])


@pytest.mark.parametrize(
    "changed",
    ["michell.kernels.cache._EDITION", "numba.__version__", "numba.core.codegen.CPUCodegen.magic_tuple"],
)
def test_other_sources_or_another_numba_or_processor_compile_anew(monkeypatch, changed):
    new_process()
    monkeypatch.setattr(changed, (lambda codegen: "other") if changed.endswith("tuple") else "other")
    assert new_process() == 2


def test_only_its_own_stale_files_are_removed(folders):
    folders[0].mkdir()
    old = ["a-0-other.kernel", "a.unfinished", f"a-0-{cache._EDITION}.kernel", "notes.txt"]
    recent = ["b-0-other.kernel", "b.unfinished"]
    for name in old + recent:
        (folders[0] / name).touch()
    for name in old:
        os.utime(folders[0] / name, (1e9, 1e9))
    new_process()
    assert [name for name in old + recent if not (folders[0] / name).exists()] == old[:2]


@pytest.mark.parametrize(
    "internal",
    [
        "numba.core.compiler.CompileResult._reduce",
        "numba.core.compiler.CompileResult._rebuild",
    ],
)
def test_kernels_run_where_numbas_internals_differ(monkeypatch, internal):
    monkeypatch.setattr(internal, None)
    new_process()
    assert new_process() == 2


def test_a_failed_compilation_names_the_kernel_and_restores_the_collector():
    with pytest.raises(CompilationError, match=f"Numba {numba.__version__} could not compile the kernel second"):
        kernel(second)(1.0)
    assert gc.isenabled()
