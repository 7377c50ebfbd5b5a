"""From a checked request to its case and its result. A hull file is parsed once, for as long as it stays the same."""

import functools
import hashlib
import json
from pathlib import Path

from michell import Hull, HullFile, InputError, Vessel, WaveEvaluator, read_file, wave_resistance
from michell.base import MAX_SURFACE_BYTES, issue_warnings, unwarned
from michell.files import companion_files
from michell.geometry import keywords_of
from michell_design.batch.request import Request
from michell_design.cases import Keys, calls
from michell_design.cases.building import build_case
from michell_design.cases.case import Case, keys_of
from michell_design.cases.reading import calibrated
from michell_design.jobs.hydrostatics.table import hydrostatics_record
from michell_design.jobs.motions.study import study_motions
from michell_design.jobs.resistance.study import curves_of, resistance_record
from michell_design.jobs.voyage.study import study_voyage
from michell_design.output.wording import name_keys_in

MAX_REPLY_NUMBERS = 5_000_000
REMEMBERED_FILES = 32

_NUMBERS_A_SPEED = 30  # Roughly how many numbers a reply has for each speed, besides those of each body.


def requested_case(request: Request) -> Case:
    """Build a request's vessel, water and speeds. Files are found from the working folder."""
    keys = request.to_dict()
    # Offsets inline go the way of a file, which is read from the request itself.
    keys["bodies"] = [body | {"file": ""} if "half_breadths" in body else body for body in keys["bodies"]]
    case = build_case(keys, _read)
    return calibrated(case, Path(), lambda: case)


def requested_result(request: Request, case: Case) -> Keys:
    """Compute what a request asks for, ready for `json.dumps`. Findings are raised as `michell.RangeWarning`."""
    hulls = case.vessel.hulls
    if request.result == "hydrostatics":
        return hydrostatics_record(case)
    offsets = sum(hull.half_breadths.size for hull in hulls)
    if request.result == "offsets":
        _check_size(offsets)
        return {"bodies": [_inline(hull) for hull in hulls]}
    if request.result == "voyage":
        study = study_voyage(case)
        issue_warnings(study.voyage.warnings)
        return study.to_dict()

    if not case.speeds:
        raise InputError('The request has no speeds. Add such as "speeds": {"knots": [15, 20]}.')
    if request.result == "motions":  # Its own limit on the number of waves keeps the reply within ours.
        return _motions(case)
    _check_size(len(case.speeds) * (_NUMBERS_A_SPEED + len(hulls) ** 2 + (offsets if request.gradient else 0)))
    return _total(case) if request.result == "total_resistance" else _waves(request, case)


def _read(file: str, options: Keys) -> HullFile:
    return _remembered_file(Path(file), options) if file else HullFile(Vessel([Hull(**options)]), None, (), (), ())


def _inline(hull: Hull) -> Keys:
    grid = {name: getattr(hull, name).tolist() for name in ("stations", "waterlines", "half_breadths")}
    return keywords_of(hull) | grid


def _total(case: Case) -> Keys:
    # Not `predict`, whose cross-check by another method would double the time of a request.
    curves = curves_of(case, None)
    issue_warnings(curves.warnings)
    found = None if calls.installed_power(keys_of(case)) is None else case.speed_for_power()
    engines = {"power": curves.power and curves.power.to_dict(), "speed_for_power": found and found.to_dict()}
    return resistance_record(case, curves.resistance) | engines


def _motions(case: Case) -> Keys:
    name_keys_in("motions")
    study = study_motions(case)
    issue_warnings(study.warnings)
    return study.to_dict()


def _waves(request: Request, case: Case) -> Keys:
    keywords = request.resistance.model_dump(include={"real_fluid", "rtol", "angles"}, exclude_none=True)
    result = wave_resistance(case.vessel, case.speeds, case.water, **keywords).to_dict()
    if request.gradient:
        # Rough, since each entry is the response to one offset alone.
        evaluate = WaveEvaluator(case.vessel, case.speeds, case.water, rough=True, **keywords)
        _, gradients = evaluate.value_and_gradient([hull.half_breadths for hull in case.vessel.hulls])
        result["gradient"] = [gradient.tolist() for gradient in gradients]
    return result


def _check_size(numbers: int) -> None:
    if numbers > MAX_REPLY_NUMBERS:
        raise InputError(
            f"The reply would hold about {numbers:,} numbers, and the limit is {MAX_REPLY_NUMBERS:,}. "
            "Ask for fewer speeds or bodies at a time."
        )


def _remembered_file(path: Path, options: Keys) -> HullFile:
    """Read a hull file, unless it has lately been read with the same content and options."""
    return _parsed_file(path, json.dumps(options, sort_keys=True), _fingerprint(path))


@functools.lru_cache(REMEMBERED_FILES)
def _parsed_file(path: Path, options: str, fingerprint: tuple[bytes | None, ...]) -> HullFile:
    file = unwarned(read_file)(path, **json.loads(options))
    if _fingerprint(path) != fingerprint:
        raise InputError(f"{path} changed while it was read. Finish writing it before sending the request.")
    return file


def _fingerprint(path: Path) -> tuple[bytes | None, ...]:
    # By content: an optimiser can rewrite a file to the same size within one tick of the file system's clock.
    return tuple(map(_digest, (path, *companion_files(path))))


def _digest(path: Path) -> bytes | None:
    """Return None for a file that cannot be read. The reader says why."""
    try:
        if path.is_file() and path.stat().st_size <= MAX_SURFACE_BYTES:
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").digest()
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError(f"{path} is a pipe or a device, which could stall all requests. Give an ordinary file.")
    except OSError:
        pass
    return None
