"""The public interface, as a set of one-line promises.

``python tests/interface.py`` adds the new ones to ``released/interface.txt``. It never takes one out.
"""

import contextlib
import dataclasses
import inspect
import json
import shutil
import tempfile
import typing
from pathlib import Path

import click
from click.testing import CliRunner

import empirical
import michell
import michell_design
import seakeeping
from michell_design.cli import main

RELEASED = Path(__file__).with_name("released")
RECORD = RELEASED / "interface.txt"

REQUIRES = " requires "
"""Marks a demand on the user. Unlike a promise, it may be dropped but not added."""

SUPERSEDED = {
    # Computed motions, and the paper's own quick estimate, put the scale lower: see docs/speed-loss.md.
    "python seakeeping.SpeedLossMethod(added_resistance_scale=) defaults to 0.01": "0.005",
}
"""Recorded defaults that were estimates of a physical value, each with the truer one that is promised in its place."""

_DEFAULTS = " defaults to "
_PACKAGES = (michell, michell.shapes, empirical, seakeeping, michell_design)
# The other classes are results, which users read but do not make.
_CONSTRUCTED = {
    *("Hull", "Vessel", "Water", "WaveEvaluator", "Appendage", "TotalEvaluator"),
    *("Fin", "Load", "RunningEvaluator", "Shaft", "SpeedLossMethod", "SwathParticulars"),
    *("Propeller", "Waterjet"),
    *("Battery", "Fuel", "Leg", "Stop"),
}

_POWER = "--propulsive-efficiency 0.6 --installed-power-kw 3000"
_TABULAR = {
    "attitude": "attitude hull.csv --knots 12 --shaft-x -18 --shaft-z -1.5",
    "attitude with fins": "attitude swath.toml --knots 12",
    "attitude --depth": "attitude hull.csv --knots 8 --depth 8",
    "calibrate": "calibrate hull.csv --towing-test runs.csv --scale 12",
    "compare": f"compare hull.csv hull.csv --spacing 8 --spacing 20 --knots 10,12,14,18,24,36 {_POWER}",
    "compare in a sea": "compare swath.toml monohull.toml --knots 18 --significant-height 1,2 --limits passengers",
    "estimate": f"estimate --tonnes 450 --knots 30 {_POWER}",
    "extrapolate": f"extrapolate runs.csv hull.csv --scale 20 {_POWER}",
    "motions": "motions swath.toml --knots 12 --heading-deg 135 --wavelength 100,200",
    "optimize a front": "optimize front.toml",
    "resistance": f"resistance monohull.toml --knots 20,28 {_POWER}",
    "resistance --method panel": "resistance hull.csv --knots 18 --transom open --method panel --fineness 0.5",
    "resistance --towing-test": "resistance hull.csv --knots 18 --towing-test runs.csv --scale 12",
    "resistance --spacing A,B": f"resistance hull.csv --knots 18 --spacing 8,12 {_POWER}",
    "speed-loss": "speed-loss swath.toml",
    "speed-loss of any vessel": "speed-loss hull.csv --spacing 10 --knots 18 --clearance 2 --sea-state 3",
    "voyage": "voyage electric-ferry.toml",
    "wash": "wash hull.csv --knots 18 --distance 40 --max-height 1",
    "waves": "waves hull.csv --knots 18 --distance 40",
    "waves --cut-y": "waves hull.csv --knots 18 --cut-y 20 --astern 40",
    "waves --method panel": "waves hull.csv --knots 18 --transom open --method panel --fineness 0.5",
}
_JSON_ONLY = {
    "hydrostatics": "hydrostatics hull.csv --spacing 10",
    "optimize": "optimize spacing.toml --no-panel-correction -o best.toml",
    "propeller": "propeller hull.csv --knots 12 --greatest-diameter 1.5",
    "optimize --check": "optimize bow.toml --check",
}
_REQUEST = {"id": 1, "bodies": [{"file": "hull.csv"}], "speeds": {"knots": [12, 18]}}
_REQUESTS = {
    "total_resistance": {"propulsion": {"propulsive_efficiency": 0.6, "installed_power_kw": 500}},
    "wave_resistance": {"gradient": True},
    "motions": {"motions": {"wavelength": [40, 80]}},
    "voyage": {
        "propulsion": {"propulsive_efficiency": 0.6},
        "voyage": {"legs": [{"distance": 1000, "knots": 12}], "fuel": {"capacity": 500, "grams_per_kwh": 210}},
    },
    "hydrostatics": {},
    "offsets": {},
    "error": {},
}
_FILES = {
    "runs.csv": "speed (m/s),resistance (N)\n1.5,12\n2,24\n2.5,45\n",
    "bow.toml": """format = 1
        bodies = [{ file = "hull.csv", transom = "open" }]
        speeds = { knots = 20 }
        resistance = { fineness = 0.5 }
        optimize = { designs = 50, shapes = [{ x = [0, 20], along = 2, down = 1 }] }
        """,
    "front.toml": """format = 1
        bodies = [{ file = "hull.csv", transom = "open" }]
        resistance = { fineness = 0.5 }
        [optimize]
        objectives = [{ speeds = { knots = 14 } }, { speeds = { knots = 20 } }]
        points = 2
        shapes = [{ along = 2, down = 1 }]
        """,
    "spacing.toml": """format = 1
        bodies = [{ file = "hull.csv", spacing = 10 }]
        speeds = { knots = 18 }
        optimize = { designs = 50, variables = { "bodies.0.spacing" = [8, 16] }, constraints = { beam = { max = 18 } } }
        """,
}


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines())


def current():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return {*_library(), *_commands(), *_input_keys(), *_output_keys()}


def breaches(record, now, superseded=SUPERSEDED):
    """Return the promises that are no longer kept, and the new demands on what was there already."""
    record = {
        line[: line.index(_DEFAULTS)] + _DEFAULTS + superseded[line] if line in superseded else line for line in record
    }
    gone = [f"Gone: {line}" for line in record - now if REQUIRES not in line]
    added = [f"New demand: {line}" for line in now - record if REQUIRES in line and line.split(REQUIRES)[0] in record]
    return sorted(gone + added)


def _library():
    for package in _PACKAGES:
        for name in package.__all__:
            item, label = getattr(package, name), f"python {package.__name__}.{name}"
            yield label
            if inspect.isfunction(item) or name in _CONSTRUCTED:
                yield from _arguments(label, item)
            if inspect.isclass(item):
                yield from _members(label, item)
    for label, kind in (("michell", michell.WaveEvaluator), ("empirical", empirical.TotalEvaluator)):
        evaluator = kind(michell.shapes.wigley(40, 3, 2), 8.0)
        yield from (f"python {label}.{kind.__name__}.{name}" for name in vars(evaluator) if not name.startswith("_"))
    settings = michell_design.read_case(RELEASED / "sweep.toml").settings
    for name in ("replaced", "to_dict"):
        yield f"python michell_design.Case.settings.{name}"
        yield from _arguments(f"python michell_design.Case.settings.{name}", getattr(settings, name))


def _members(label, owner):
    if issubclass(owner, Exception):
        yield from (f"{label} is a {base.__name__}" for base in owner.__mro__[1:-1])
        return
    if issubclass(owner, str):
        yield from (f"{label}.{name}" for name in dir(owner("code", "")) if name[0] != "_" and not hasattr(str, name))
        yield f"{label} is a str"
        return
    fields = [field.name for field in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    for name in (*fields, *dir(owner)):
        if name in ("__call__", "__getitem__") or not name.startswith("_"):
            yield f"{label}.{name}"
            if name not in fields and (inspect.isfunction(member := getattr(owner, name)) or inspect.ismethod(member)):
                yield from _arguments(f"{label}.{name}", member)


def _arguments(label, function):
    parameters = [
        each for each in inspect.signature(function).parameters.values() if each.name != "self" and each.name[0] != "_"
    ]
    for position, each in enumerate(parameters):
        if each.kind is each.VAR_KEYWORD:
            yield f"{label}(**)"
            for options in filter(typing.is_typeddict, typing.get_args(each.annotation)):
                yield from (f"{label}({name}=)" for name in options.__annotations__)
            continue
        if each.kind is not each.POSITIONAL_ONLY:
            yield f"{label}({each.name}=)"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{label}({each.name}=) is at position {position}"
        if each.default is each.empty:
            yield label + REQUIRES + each.name
        else:
            yield f"{label}({each.name}=) defaults to {_shown(each.default)}"


def _shown(value):
    return f"{value:.12g}" if isinstance(value, float) else repr(value)  # The last digits may depend on the platform.


def _commands():
    for name, command in {"": main, **main.commands}.items():
        label = f"command michell {name}".strip()
        yield label
        arguments = [each for each in command.params if isinstance(each, click.Argument)]
        for each in command.params:
            names = [f"argument {arguments.index(each) + 1}"] if each in arguments else each.opts + each.secondary_opts
            for flag in names:
                yield f"{label} {flag}"
                yield from (f"{label} {flag} takes {choice}" for choice in getattr(each.type, "choices", ()))
            if each.required:
                yield label + REQUIRES + names[-1]
    yield from (f"command michell example {line.split()[0]}" for line in _run("example").splitlines())


def _input_keys():
    case, request = (json.loads(_run(f"schema {name}")) for name in ("case", "request"))
    of_case = set(_schema_keys("", case, case["$defs"]))
    of_request = set(_schema_keys("", request, request["$defs"]))
    yield from ("case", "request", *(f"case{line}" for line in of_case))
    yield from (f"request{line}" for line in of_request - of_case)
    if all(REQUIRES in line for line in of_case - of_request):
        yield "request takes every key of a case"


def _schema_keys(path, schema, definitions):
    schema = definitions[schema["$ref"].rpartition("/")[2]] | schema if "$ref" in schema else schema
    for choice in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        yield from _schema_keys(path, choice, definitions)
    for suffix, inner in (("[]", schema.get("items")), (".*", schema.get("additionalProperties"))):
        if isinstance(inner, dict):
            yield from _schema_keys(path + suffix, inner, definitions)
    yield from (f"{path} takes {value}" for value in schema.get("enum", [schema["const"]] if "const" in schema else []))
    if "default" in schema:
        yield f"{path} defaults to {_shown(schema['default'])}"
    keys = schema.get("properties", {})
    if path == ".bodies[]" and keys:
        source = keys["shape"]["const"] if "shape" in keys else "file" if "file" in keys else "offsets"
        yield (path := f".bodies[{source}]")
    yield from (path + REQUIRES + key for key in schema.get("required", ()))
    for key, inner in keys.items():
        yield f"{path}.{key}"
        yield from _schema_keys(f"{path}.{key}", inner, definitions)


def _output_keys():
    for name in ("hull.csv", "sweep.toml"):
        shutil.copy(RELEASED / name, name)
    for name, text in _FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    for name in ("monohull", "swath", "electric-ferry"):
        _run(f"example {name}")

    for name, line in (_TABULAR | _JSON_ONLY).items():
        yield from _json_keys(f"json {name} ", json.loads(_run(f"{line} --json")))
    for name, line in _TABULAR.items():
        yield from (f"csv {name} {column}" for column in _run(f"{line} --format csv").splitlines()[0].split(","))
    for name, more in _REQUESTS.items():
        reply = _run("batch", json.dumps(_REQUEST | more | {"result": name}))
        yield from _json_keys(f"reply {name} ", json.loads(reply))
    _run("sweep sweep.toml -o table.csv --workers 1")
    header = Path("table.csv").read_text(encoding="utf-8").splitlines()[0]
    yield from (f"csv sweep {column}" for column in header.split(","))


def _json_keys(path, value):
    if isinstance(value, list):
        for item in value:
            yield from _json_keys(f"{path}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _json_keys(f"{path}.{key}", item)


def _run(line, text=None):
    result = CliRunner().invoke(main, line, input=text, catch_exceptions=False)
    assert result.exit_code == 0, f"michell {line}: {result.stderr}"
    return result.stdout


if __name__ == "__main__":
    before, now = recorded(), current()
    if broken := breaches(before, now):
        raise SystemExit("\n".join(broken))
    RECORD.write_text("".join(f"{line}\n" for line in sorted(before | now)), encoding="utf-8", newline="\n")
