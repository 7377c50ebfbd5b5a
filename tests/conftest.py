"""Fixtures and settings for the whole suite."""

import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

# The same examples on every run, and no deadline: a first call may have to compile a kernel.
settings.register_profile("repeatable", derandomize=True, deadline=None)
settings.load_profile("repeatable")
# Hypothesis also draws the constants of whichever modules are imported, so its examples would depend on the order of
# the tests. It has no setting for that.
providers.is_local_module_file = lambda path: False


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests that are marked slow")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("--slow"):
        pytest.skip("This is a slow test. Add --slow, as .ci/run does.")


def pytest_collection_finish():
    """What has been imported by now stays, so the collector need not search it again and again."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _no_notice_of_compilation():
    """Whichever test first needed a kernel would find the command's notice among its messages."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("michell_design.output.terminal._announce_compilation", lambda: None)
        yield


@pytest.fixture(scope="session")
def data():
    """The folder of other people's hull files and tank data, which the project may not redistribute."""
    folder = os.environ.get("MICHELL_DATA")
    if not folder:
        pytest.skip("MICHELL_DATA is not set to the folder of third-party hulls and tank data")
    if not Path(folder).is_dir():
        pytest.fail(f"MICHELL_DATA is {folder!r}, which is not a folder")
    return Path(folder).resolve()
