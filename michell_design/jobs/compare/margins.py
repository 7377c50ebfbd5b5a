"""How large a difference must be before it can be believed. The figures are those of docs/validation.md."""

import numpy as np

from michell.base import Floats
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.compare.sources import Runs, Source

# For each method: the RMS error in the ratio of two tested models' totals, and the mean width of their bands.
PAIR_ERRORS = {"thin-ship": 0.059, "panel": 0.063}
MEAN_BANDS = {"thin-ship": 0.112, "panel": 0.095}
TANK_ERROR = 0.03


def margin(first: Source, second: Source, first_band: Floats, second_band: Floats) -> Floats:
    """Return the least relative difference that tells two sources apart. A band is an uncertainty over its total."""
    if isinstance(first, Runs):
        return np.full_like(first_band, TANK_ERROR) if isinstance(second, Runs) else second_band
    if isinstance(second, Runs):
        return first_band
    if _treatment(first) != _treatment(second):
        return np.hypot(first_band, second_band)
    # Like vessels share most of their error. Where theirs is larger than the tested pairs', so is the part unshared.
    method = calls.method(keys_of(first)).name
    widening = np.maximum((first_band + second_band) / 2 / MEAN_BANDS[method], 1)
    return np.asarray(PAIR_ERRORS[method] * widening)


def _treatment(case: Case) -> tuple[object, ...]:
    """What two cases must have in common for their errors to be alike."""
    keys = keys_of(case)
    corrected = keys.get("resistance", {}).get("real_fluid", True)
    return calls.method(keys).name, calls.is_free(keys), corrected, sorted(hull.kind for hull in case.vessel.hulls)
