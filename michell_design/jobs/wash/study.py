"""The wash of a case against speed and distance, and the speeds at which it keeps under a limit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from empirical.methods import DEFAULT_METHOD
from michell import Finding, Vessel, WashCurve, Water, wash_curve
from michell.base import merged, unwarned, with_codes
from michell.geometry import wet_part
from michell.pattern import speeds_under
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of


@dataclass(frozen=True, eq=False)
class WashStudy:
    """A case's wash. With a `max_height` in m, `speeds_under` has for each distance the ranges of speed under it."""

    case: Case
    curve: WashCurve
    max_height: float | None
    speeds_under: list[tuple[tuple[float, float], ...]]

    def to_dict(self) -> dict[str, Any]:
        """Return the curve's fields, the limit and the ranges of speed, ready for `json.dumps`."""
        case = self.case
        return {
            "name": case.name,
            **self.curve.to_dict(),
            "max_height": self.max_height,
            "speeds_under": self.speeds_under or None,
            **with_codes(notes=case.notes + far_wave_notes(case), warnings=merged(case.warnings + self.curve.warnings)),
        }


def study_wash(case: Case, distances: Sequence[float] | None, max_height: float | None) -> WashStudy:
    """Compute the wash at a case's speeds, at `distances` from the track in m or else at the default ones."""
    distances = distances or default_distances(case.vessel, case.water)
    curve = unwarned(wash_curve)(case.vessel, case.speeds, distances, case.water)
    # The warning on speeds that are not reliable is dropped, since the table marks them and says so.
    ranges = [speeds_under(curve, max_height, distance)[0] for distance in distances] if max_height else []
    return WashStudy(case, curve, max_height, ranges)


def far_wave_notes(case: Case) -> tuple[Finding, ...]:
    """Say which method gives the waves far from the vessel, if that is not the case's own."""
    method = calls.method(keys_of(case))
    if method is DEFAULT_METHOD:
        return ()
    note = Finding(
        "far-waves-by-default-method",
        "The far waves and the wash are by {used} with the vessel fixed: {chosen} does not reach so far.",
        used=DEFAULT_METHOD.title,
        chosen=method.title,
    )
    return (note,)


def default_distances(vessel: Vessel, water: Water) -> list[float]:
    """Return distances of about one, two and four lengths beyond the outermost hull, but none past a canal's walls."""
    parts, outermost = [wet_part(hull) for hull in vessel.hulls], max(abs(hull.y) for hull in vessel.hulls)
    length = max(part.bow for part in parts) - min(part.stern for part in parts)
    rounded = (float(f"{outermost + lengths * length:.2g}") for lengths in (1, 2, 4))
    return sorted({min(distance, (water.width or math.inf) / 2) for distance in rounded})
