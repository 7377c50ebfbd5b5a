"""Run the example or the tests from a bare Python, installing what they need into .venv.

usage: python bootstrap.py example
       python bootstrap.py test [pytest arguments]
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent

# For each task: what to install, and the arguments to Python.
TASKS = {
    "example": (".", [str(Path("examples", "catamaran.py"))]),
    "test": (".[test]", ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]),
}
PIP_INSTALL = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]


def main(arguments: "list[str]") -> int:
    if not arguments or arguments[0] not in TASKS:
        print(__doc__, file=sys.stderr)
        return 0 if arguments in (["-h"], ["--help"]) else 2
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is the one that an old Python gets to run
        sys.exit("michell needs Python 3.11 or later; run this script with a newer Python")

    requirement, task = TASKS[arguments[0]]
    python = prepare(ROOT / ".venv", requirement)
    # The tests have a process for each core, and BLAS's own threads would only fight over them.
    variables = {"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ)
    # Little of what is installed gets imported, so it is compiled on first use. That must then be kept.
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    return subprocess.call([str(python), *task, *arguments[1:]], cwd=ROOT, env=variables)


def prepare(environment: Path, requirement: str) -> Path:
    """Bring the virtual environment up to date, and return its interpreter."""
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    # Written last, so that an interrupted set-up is repeated; and stale if the project changes or moves.
    receipt = environment / ("installed" + requirement + ".txt")
    wanted = bytes(ROOT) + b"\n" + (ROOT / "pyproject.toml").read_bytes()
    if python.exists() and receipt.exists() and receipt.read_bytes() == wanted:
        return python

    print(f"Installing michell into {environment} ...", file=sys.stderr)
    if not python.exists() or not any(python.parent.glob("pip*")):
        run(
            [sys.executable, "-m", "venv", str(environment)],
            "could not create the virtual environment; on Debian or Ubuntu, install python3-venv",
        )
    run(
        [str(python), *PIP_INSTALL, "--editable", requirement],
        "could not install the dependencies; see pip's message above, then run this again",
    )
    receipt.write_bytes(wanted)
    return python


def run(command: "list[str]", failure: str) -> None:
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr) != 0:
        sys.exit(failure)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
