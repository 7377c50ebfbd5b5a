"""From a checked request to its case and its result."""

from pathlib import Path

from michell import Hull, HullFile, InputError, Vessel, WaveEvaluator, wave_resistance
from michell.base import issue_warnings, quietly
from michell.geometry import keywords_of
from michell_design.batch.files import read_remembered
from michell_design.batch.request import Request
from michell_design.cases import Keys, calls
from michell_design.cases.building import build_case
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.hydrostatics.table import hydrostatics_record
from michell_design.jobs.resistance.study import resistance_record

MAX_REPLY_NUMBERS = 5_000_000

_NUMBERS_A_SPEED = 30  # About, besides those for each body.


def requested_case(request: Request) -> Case:
    """Build a request's vessel, water and speeds. Files are found from the working folder."""
    keys = request.to_dict()
    # Offsets inline go the way of a file, which is read from the request itself.
    keys["bodies"] = [body | {"file": ""} if "half_breadths" in body else body for body in keys["bodies"]]
    return build_case(keys, _read)


def requested_result(request: Request, case: Case) -> Keys:
    """Compute what a request asks for, ready for `json.dumps`. Findings are raised as `michell.RangeWarning`."""
    hulls = case.vessel.hulls
    if request.result == "hydrostatics":
        return hydrostatics_record(case)
    offsets = sum(hull.half_breadths.size for hull in hulls)
    if request.result == "offsets":
        _check_size(offsets)
        return {"bodies": [_inline(hull) for hull in hulls]}

    if not case.speeds:
        raise InputError('The request has no speeds. Add such as "speeds": {"knots": [15, 20]}.')
    _check_size(len(case.speeds) * (_NUMBERS_A_SPEED + len(hulls) ** 2 + (offsets if request.gradient else 0)))
    return _total(case) if request.result == "total_resistance" else _waves(request, case)


def _read(file: str, options: Keys) -> HullFile:
    return read_remembered(Path(file), options) if file else HullFile(Vessel([Hull(**options)]), None, (), (), ())


def _inline(hull: Hull) -> Keys:
    grid = {name: getattr(hull, name).tolist() for name in ("stations", "waterlines", "half_breadths")}
    return keywords_of(hull) | grid


def _total(case: Case) -> Keys:
    # Not `predict`, whose cross-check by another method would double the time of a request.
    with quietly():
        resistance = case.resistance()
    power = calls.power_for(keys_of(case), resistance) if keys_of(case).get("propulsion") else None
    issue_warnings((power or resistance).warnings)
    found = None if calls.installed_power(keys_of(case)) is None else case.speed_for_power()
    engines = {"power": power and power.to_dict(), "speed_for_power": found and found.to_dict()}
    return resistance_record(case, resistance) | engines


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
