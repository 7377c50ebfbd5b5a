"""From a case file to the job that every worker receives. An error that would fail all designs is refused here.

The job has the hull files attached, so that workers need no shared disk.
"""

import dataclasses
import functools
import hashlib
import json
import os
import re
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from michell import Finding, HullFile, InputError, __version__, read_file
from michell.base import MAX_SWEEP_FILE_BYTES, unwarned
from michell.files import companion_files, read_bytes
from michell_design.cases import Keys
from michell_design.cases.building import PLACING, SizeCheck, in_water, within
from michell_design.cases.case import TowedModel
from michell_design.cases.conditions import build_water
from michell_design.cases.reading import as_written, read_keys, read_towed_model
from michell_design.cases.schema import Settings, validated
from michell_design.cases.schema.paths import assign
from michell_design.cases.schema.section import suggestion
from michell_design.cases.schema.sweep import Interval, Sweep
from michell_design.cases.seaway import one_sea
from michell_design.cases.wording import in_keys
from michell_design.jobs.sweep.designs import count_designs, spread
from michell_design.jobs.sweep.table import Layout

VERSION = __version__

# The tables that a row depends on.
_SECTIONS = ("bodies", "fins", "floating", "water", "speeds", "resistance", "propulsion", "attitude")
_SEA_SECTIONS = (*_SECTIONS, "motions", "speed_loss")


@dataclass(frozen=True)
class AttachedFile:
    """The bytes of a hull file, under a name that every system allows, and of its side files, under their own."""

    label: str
    name: str
    contents: dict[str, bytes] = field(repr=False)
    digest: str

    def read(self, options: Keys) -> HullFile:
        """Read the file as `michell.read_file` does, but raise no warnings. A process keeps its latest readings."""
        reading = _remembered(self.digest, json.dumps(options, sort_keys=True))
        if not reading:
            reading.append(self._read_anew(options))
        return reading[0]

    def _read_anew(self, options: Keys) -> HullFile:
        with tempfile.TemporaryDirectory(prefix="michell-") as folder:
            for name, content in self.contents.items():
                Path(folder, name).write_bytes(content)
            path = Path(folder, self.name)
            try:
                return unwarned(read_file)(path, **options)
            except InputError as error:
                fault = in_keys(error.finding)
                text = fault.replace(str(path), self.label)  # The user has never seen the temporary file.
                raise InputError(Finding(fault.code, "{text}", **{**fault.values, "text": text})) from None


@functools.lru_cache(maxsize=64)
def _remembered(digest: str, options: str) -> list[HullFile]:
    """Return a list that holds one reading, or none yet. A cache on the reader would keep the file's bytes alive."""
    return []


def _attach(folder: Path, label: str) -> AttachedFile:
    """Read the bytes of the hull file that a case in `folder` calls `label`, and of its side files."""
    path = folder / label
    # The name may tell the format. The prefix keeps clear of the names that Windows reserves.
    name = "hull-" + re.sub(r"[^\w.-]", "_", path.name, flags=re.ASCII)[-100:]
    sides = filter(os.path.isfile, companion_files(path))  # The reader names any that it misses.
    contents, digests = {}, {}
    for file in (path, *sides):
        with within(str(file)):
            content = read_bytes(file, MAX_SWEEP_FILE_BYTES)
        contents[name if file is path else file.name] = content
        digests[f"hull{_suffix(path)}" if file is path else file.name.lower()] = _digest(content)
    return AttachedFile(label, name, contents, hashlib.sha256(json.dumps(digests, sort_keys=True).encode()).hexdigest())


def _digest(content: bytes) -> str:
    """Text has one digest whatever its line ends, which version control changes from one system to another."""
    return hashlib.sha256(content if b"\0" in content else content.replace(b"\r\n", b"\n")).hexdigest()


def _suffix(path: Path) -> str:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    return suffix if suffix[1:].isalnum() else ""


@dataclass(frozen=True)
class Job:
    """All that a worker needs besides the designs' values.

    A hull file that all designs read with the same options is read once, and its hulls are sent in `readings`.
    Any other hull file is sent as bytes, in `files`. `towed` is the model to whose test all designs are calibrated.
    """

    keys: Keys
    layout: Layout
    readings: dict[tuple[str, str], HullFile]
    files: dict[str, AttachedFile]
    towed: TowedModel | None = None

    def read(self, file: str, options: Keys) -> HullFile:
        """Return the contents of a body's file, for `build_case`."""
        return self.readings.get(_reading(file, options)) or self.files[file].read(options)


def prepare(path: Path) -> tuple[Sweep, Job, list[Path]]:
    """Return a case file's sweep, its job, and the files that they were read from."""
    whole = read_keys(path)
    with within(str(path)):
        sweep = validated(whole).sweep
        if not sweep.values:
            raise InputError("There is nothing to sweep. Add a [sweep.values] table: see michell example sweep.")
        count = count_designs(sweep)
        keys = {name: table for name, table in whole.items() if name in ("format", *_sections(sweep))}
        if sweep.seaway:
            keys["speed_loss"] = one_sea(whole, sweep.seaway.model_dump(exclude_none=True))
        extras = tuple(dict.fromkeys(sweep.columns))
        has_height = "attitude.centre_of_mass_z" in sweep.values or "centre_of_mass_z" in keys.get("attitude", {})
        if any(name.endswith("metacentric_height") for name in extras) and not has_height:
            raise InputError(
                "A metacentric height needs centre_of_mass_z. Give it under [attitude], in m above the waterline."
            )
        marked = _marked(validated(keys), sweep)
        _check_values(validated(keys), sweep)
        readings, files, digests = _hull_files(path.parent, marked, sweep)
        if not marked.get("speeds") and not files and not any(file.speeds for file in readings.values()):
            raise InputError("The case has no speeds. Add a [speeds] table.")
        towed, tested = _towed(path, whole)

    # The fingerprint ignores comments, the case's name and the order of keys, but for the order of the swept paths,
    # which sets that of the designs. It must never change: stored tables are resumed by it.
    identity = [keys, whole["sweep"], list(sweep.values), digests]
    if towed:
        identity += [whole["calibration"], [_attach(file.parent, file.name).digest for file in tested]]
    fingerprint = "sha-" + hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]
    layout = Layout(tuple(sweep.values), count, VERSION, fingerprint, bool(sweep.seaway), extras)
    named = [path.parent / label for label in (*digests, *(body["file"] for body in keys["bodies"] if "file" in body))]
    named += tested
    inputs = [path, *named, *(side for file in named for side in companion_files(file))]
    return sweep, Job(keys, layout, readings, files, towed), list(filter(os.path.exists, inputs))


def _towed(path: Path, keys: Keys) -> tuple[TowedModel | None, list[Path]]:
    """Return the model of any ``[calibration]``, fitted once for all workers, and its files but for the case file."""
    if not (towed := read_towed_model(keys, path.parent, lambda: as_written(path))):
        return None, []
    towed.fit(dataclasses.replace(towed.case, _keys=keys))
    return towed, [towed.path, *(file for file in towed.case.inputs if file != path.absolute())]


def _sections(sweep: Sweep) -> tuple[str, ...]:
    return _SEA_SECTIONS if sweep.seaway else _SECTIONS


@dataclass(frozen=True)
class _Swept:
    """A placeholder in a case's keys for the value at a swept path."""

    path: str


def _swept_in(keys: object) -> set[str]:
    inner = keys.values() if isinstance(keys, dict) else keys if isinstance(keys, list) else ()
    return {keys.path} if isinstance(keys, _Swept) else set().union(*map(_swept_in, inner))


def _marked(settings: Settings, sweep: Sweep) -> Keys:
    """Return the case's keys, with a `_Swept` for each value that varies."""
    keys = settings.to_dict()
    for path in sweep.values:
        section, _, rest = path.partition(".")
        if section not in (known := _sections(sweep)):
            mend = "Add a seaway under [sweep]." if section in _SEA_SECTIONS else suggestion(section, known)
            raise InputError(f"{path}: a sweep's results depend on no {section!r}. {mend}")
        if not rest:
            raise InputError(f"{path} is a whole table. Give the path of one value, such as bodies.0.length.")
        assign(keys, path, _Swept(path))
    if replaced := sweep.values.keys() - _swept_in(keys):
        raise InputError(f"{min(replaced)} is swept twice, under two paths. Remove one.")
    return keys


def _check_values(settings: Settings, sweep: Sweep) -> None:
    """Refuse a path that is wrong whatever its value, such as a misspelt one."""
    trials = zip(*map(spread, sweep.values.values()), strict=True)
    # Try all paths together first, since the keys of a new table need each other. If that fails, try each alone.
    together = _fault(settings, [dict(zip(sweep.values, trial, strict=True)) for trial in trials])
    for path, values in sweep.values.items() if together else ():
        if fault := _fault(settings, [{path: value} for value in spread(values)]):
            raise InputError(f"{path} cannot be swept over these values. {fault}")


def _fault(settings: Settings, trials: list[Keys]) -> str:
    """Return what is wrong with the last trial, unless any of them is valid."""
    fault = ""
    for values in trials:
        try:
            settings.replaced(values)
        except InputError as error:
            fault = str(error)
        else:
            return ""
    return fault


def _hull_files(
    folder: Path, keys: Keys, sweep: Sweep
) -> tuple[dict[tuple[str, str], HullFile], dict[str, AttachedFile], dict[str, str]]:
    """Return the `readings` and the `files` of a `Job`, and each hull file's digest."""
    readings, files = {}, {}
    attached: dict[str, AttachedFile] = {}
    bodies, water = [body for body in keys["bodies"] if isinstance(body, dict)], keys.get("water", {})
    sizes = SizeCheck(bodies)
    for body in bodies:
        if "file" not in body:
            continue
        options = {key: value for key, value in body.items() if key not in (*PLACING, "file")}
        labels = sweep.values[body["file"].path] if isinstance(body["file"], _Swept) else (body["file"],)
        for label in () if isinstance(labels, Interval) else labels:
            if not isinstance(label, str) or "\0" in label:
                raise InputError(f"file is {label!r:.60}, but must be the path of a file.")
            attached[label] = attached.get(label) or _attach(folder, label)
            size = sum(len(content) for file in attached.values() for content in file.contents.values())
            if size > MAX_SWEEP_FILE_BYTES:
                raise InputError(
                    f"A sweep's hull files have at most {MAX_SWEEP_FILE_BYTES:,} bytes together. "
                    "Make tables of them with michell convert."
                )
            if _swept_in([body["file"], options, water if "mass" in options else None]):
                files[label] = attached[label]
                continue
            given = in_water(options, build_water(water, None)) if "mass" in options else options
            readings[_reading(label, given)] = reading = attached[label].read(given)
            sizes.learn(body, reading)
    if files or any(reading.water for reading in readings.values()):
        # A file may state the water, and so change what a mass displaces.
        weighed = {body.get("file") for body in bodies if "mass" in body}
        files |= {label: file for label, file in attached.items() if label in weighed}
    return readings, files, {label: file.digest for label, file in attached.items()}


def _reading(file: str, options: Keys) -> tuple[str, str]:
    return file, json.dumps(options, sort_keys=True)
