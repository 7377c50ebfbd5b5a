"""What a worker computes: the table's lines for a chunk of designs."""

import errno
import functools
import operator
import time
from dataclasses import dataclass

import numpy as np

from empirical import TotalResistance
from michell import KNOT, Finding, InputError
from michell.base import CompilationError, Floats, in_bulk, merged
from michell.geometry import main_particulars, metacentric_heights
from michell_design.cases import Keys, calls
from michell_design.cases.building import build_case
from michell_design.cases.case import Case, resistance_of, with_towed
from michell_design.cases.loading import afloat
from michell_design.cases.schema import Settings, validated
from michell_design.cases.schema.sweep import Sweep
from michell_design.cases.seaway import Seaway, seas_of, worst_for_people
from michell_design.cases.wording import KeyWording
from michell_design.jobs.sweep.designs import Design, spread
from michell_design.jobs.sweep.job import VERSION, Job
from michell_design.jobs.sweep.table import BETWEEN_WARNINGS, BY_SPEED, FORCES, IN_A_SEA, PARTICULARS, cell

# A table reads the same whoever started the sweep: its options are case keys, and its speeds are in m/s.
_WORDING = KeyWording()
# A damaged hull file can raise `OSError` too, but never one of these.
_EXHAUSTED = {errno.ENOSPC, errno.EDQUOT, errno.EIO, errno.ENOMEM, errno.EMFILE, errno.ENFILE}


@dataclass
class Tally:
    """A count of designs, and of those that failed or have warnings."""

    designs: int = 0
    failed: int = 0
    warned: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.designs + other.designs, self.failed + other.failed, self.warned + other.warned)


@dataclass(frozen=True)
class Rows:
    """The table's lines for some whole designs, and the time that they took to compute."""

    lines: bytes
    tally: Tally
    seconds: float


@dataclass(frozen=True)
class Chunk:
    """Designs numbered from `first`. Calling it computes them, in any process or thread."""

    job: Job
    first: int
    designs: tuple[Design, ...]

    def __call__(self) -> Rows:
        start, layout = time.perf_counter(), self.job.layout
        if layout.version != VERSION:
            raise InputError(f"A worker has michell {VERSION}, not {layout.version}. Install the same everywhere.")
        settings, lines, tally = validated(self.job.keys), [], Tally(len(self.designs))
        for number, design in enumerate(self.designs, self.first):
            results, error, findings = self._outcome(settings, dict(zip(layout.paths, design, strict=True)))
            before = ",".join(map(cell, (number, *design)))
            after = f"{cell(error)},{cell(BETWEEN_WARNINGS.join(findings))},{len(results)}{layout.ending}"
            lines += [f"{before},{result},{after}" for result in results]
            tally.failed += bool(error)
            tally.warned += bool(findings)
        return Rows("".join(lines).encode(), tally, time.perf_counter() - start)

    def _outcome(self, settings: Settings, values: Keys) -> tuple[list[str], str, tuple[Finding, ...]]:
        """Return one design's cells at each speed, its error if it failed, and its warnings."""
        try:
            results, findings = _results(settings.replaced(values).to_dict(), self.job)
        except Exception as error:
            if fault := _machine_fault(error):
                raise fault from fault.__cause__
            blank = ["," * (len(self.job.layout.results) - 1)]
            if isinstance(error, InputError):
                return blank, _WORDING.reword(error.finding), ()
            return blank, f"Unexpected {type(error).__name__}: {error}", ()
        return results, "", tuple(_WORDING.reword(finding) for finding in findings)


def _results(keys: Keys, job: Job) -> tuple[list[str], tuple[Finding, ...]]:
    """Return one design's cells at each speed, joined, and its warnings."""
    case = with_towed(build_case(keys, job.read), job.towed)
    with in_bulk():
        curve = resistance_of(case)
    columns, findings = speed_columns(keys, curve)
    particulars = map(repr, map(main_particulars(case.vessel).get, PARTICULARS))
    rest = "," * (len(BY_SPEED) - len(columns) + 1) + ",".join(particulars)
    results = [",".join(map(repr, row)) + rest for row in np.transpose(columns).tolist()]
    for column in _extras(case, curve, job.layout.extras):
        results = [f"{row},{value}" for row, value in zip(results, column, strict=True)]
    if job.layout.has_sea:
        cells, in_the_sea = _in_the_sea(case, np.ravel(curve.speed).tolist())
        results, findings = [",".join(pair) for pair in zip(results, cells, strict=True)], findings + in_the_sea
    return results, merged(case.warnings + findings)


def _extras(case: Case, curve: TotalResistance, names: tuple[str, ...]) -> list[list[str]]:
    """Return the cells of some of the `EXTRAS` at each speed. The hydrostatics are those of the vessel as loaded."""
    values: Keys = {"uncertainty": curve.uncertainty}
    if set(names) - values.keys():
        loaded = afloat(case)
        rest, height = loaded.vessel.hydrostatics, loaded.centre_of_mass[1] or 0.0
        values["buoyancy_x"], values["buoyancy_y"], values["buoyancy_z"] = rest.centre_of_buoyancy
        values["metacentric_height"], values["longitudinal_metacentric_height"] = metacentric_heights(rest, height)
    return [list(map(repr, np.broadcast_to(values[name], np.shape(curve.speed)).tolist())) for name in names]


def _in_the_sea(case: Case, speeds: list[float]) -> tuple[list[str], tuple[Finding, ...]]:
    """Return the cells of `IN_A_SEA` at each calm-water speed, joined, and their warnings.

    A speed without a result, as of an unstable design, has empty cells. If all are so, the design fails.
    """
    seaway, (sea, *others), cells, faults = Seaway(case), seas_of(case).seas, [], []
    findings: list[Finding] = []
    if others:
        raise InputError("A design meets one sea. Give speed_loss.significant_height single numbers.")
    for speed in speeds:
        try:
            response = seaway.response(sea, speed)
            held = seaway.sustained(sea, speed=speed) if speed else None
        except InputError as error:
            faults.append(error)
            cells.append("," * (len(IN_A_SEA) - 1))
            continue
        kept = held.speed if held else 0.0
        cells.append(
            ",".join(repr(float(each)) for each in (kept, kept / KNOT, speed - kept, *worst_for_people(response)))
        )
        findings += (held or response).warnings
    if len(faults) == len(speeds):
        raise faults[0]
    return cells, (*(fault.finding for fault in faults), *findings)


def speed_columns(keys: Keys, curve: TotalResistance) -> tuple[list[Floats], tuple[Finding, ...]]:
    """Return the columns of `BY_SPEED`, less the engines' powers if the case has none, and their warnings."""
    if not np.size(curve.speed):  # as when a free vessel has no stable attitude
        reasons = (" " + warning for warning in curve.warnings)
        raise InputError(
            functools.reduce(operator.add, reasons, Finding("no-result", "There is no result at any speed."))
        )
    power = calls.power_for(keys, curve) if keys.get("propulsion") else None
    columns = [curve.speed, curve.speed / KNOT, curve.froude, *(getattr(curve, force) for force in FORCES)]
    columns += [curve.coefficient, curve.effective_power, *((power.delivered, power.installed) if power else ())]
    return columns, (power or curve).warnings


def _machine_fault(error: BaseException) -> BaseException | None:
    """Return the fault of the machine, or the Ctrl-C, behind an error; or None if the design itself failed.

    Only a design's own failure belongs in the table. Readers and Numba wrap a fault in errors of their own.
    """
    if isinstance(error, OSError | ImportError):
        return error
    link: BaseException | None = error
    seen = set()
    while link is not None and id(link) not in seen:
        if isinstance(link, CompilationError | MemoryError | KeyboardInterrupt):
            return link
        if isinstance(link, OSError) and link.errno in _EXHAUSTED:
            return link
        seen.add(id(link))
        link = link.__cause__ or link.__context__
    return None


def dry_run(job: Job, sweep: Sweep) -> None:
    """Compile the kernels before the workers start, by computing a few designs from all over the sweep.

    One design is not enough, since a transom or a wall needs other kernels. Slow designs get no dry run: one worker
    then compiles a missing kernel while the others wait.
    """
    sections = {path.partition(".")[0] for path in sweep.values} | {name for name in job.keys if job.keys[name]}
    is_slow = calls.method(job.keys).is_slow or "resistance.method" in sweep.values or "attitude" in sections
    if is_slow or sweep.seaway:
        return
    trials = list(zip(*map(spread, sweep.values.values()), strict=True))[::5]
    Chunk(job, 0, tuple(trial for index, trial in enumerate(trials) if trial not in trials[:index]))()
