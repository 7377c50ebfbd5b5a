"""What a reader must know of a comparison before trusting it."""

from collections.abc import Sequence

import numpy as np

from michell.base import Floats
from michell_design.cases import Keys, calls
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.compare.sources import LETTERS, Runs, Source, cases_among, displacement
from michell_design.output.speed_units import SpeedUnit, speed_unit

_WORTH_SAYING = 0.01
_OF_THE_HULL = ("form_factor", "appendages", "frontal_area")


def notes_on(sources: Sequence[Source], speeds: Floats, totals: Floats, unit: SpeedUnit) -> tuple[str, ...]:
    """Say what differs besides the shapes, and which speeds a source lacks."""
    notes = []
    cases = list(cases_among(sources).items())
    for letter, case in cases[1:]:
        notes += _differences(*cases[0], letter, case)
    if unit.key == "froude":
        misfits = {letter: abs(speed_unit(case, {"froude": 1}).size / unit.size - 1) for letter, case in cases}
        if max(misfits.values()) > _WORTH_SAYING / 2:
            owner = min(misfits, key=misfits.__getitem__)
            notes.append(f"All run equally fast, though their lengths differ. The Froude numbers are {owner}'s.")
    for letter, source, total in zip(LETTERS, sources, totals, strict=False):
        if lacking := np.isnan(total).sum():
            reason = f"Its runs reach {span(source.speeds, unit)}." if isinstance(source, Runs) else "See the warnings."
            notes.append(f"{letter} has no result at {lacking} of the {len(speeds)} speeds. {reason}")
    return tuple(notes)


def doubts_on(sources: Sequence[Source]) -> tuple[str, ...]:
    """Point out a model's measured drag that stands against a ship's computed one."""
    rough = [
        letter
        for letter, case in cases_among(sources).items()
        if keys_of(case).get("resistance", {}).get("correlation_allowance") != 0
    ]
    if not (rough and any(isinstance(source, Runs) and not source.scaled for source in sources)):
        return ()
    return (
        f"A towing test is taken as measured, but {rough[0]} has a ship's correlation allowance. For a model, set "
        "that to 0 and give the tank's water. For a ship, give the test's scale.",
    )


def span(speeds: Sequence[float], unit: SpeedUnit) -> str:
    """Write the range of some speeds."""
    return unit.text(*dict.fromkeys([min(speeds), max(speeds)]), between=" to ")


def _differences(first_letter: str, first: Case, letter: str, case: Case) -> list[str]:
    notes = []
    one, other = _conditions(first), _conditions(case)
    if unlike := [name.replace("_", " ") for name in one | other if one.get(name) != other.get(name)]:
        notes.append(f"{first_letter} and {letter} differ in more than their hulls: in {', '.join(unlike)}.")
    if abs(heavier := displacement(case) / displacement(first) - 1) > _WORTH_SAYING:
        notes.append(f"{letter} displaces {abs(heavier):.1%} {'more' if heavier > 0 else 'less'} than {first_letter}.")
    return notes


def _conditions(case: Case) -> Keys:
    keys, water = keys_of(case), case.water
    stated = keys.get("resistance", {})
    return {
        "the water": (water.density, water.viscosity, water.gravity),
        "the depth": water.depth,
        "the width": water.width,
        "freedom to sink and trim": calls.is_free(keys),
        **{key: value for key, value in stated.items() if key not in _OF_THE_HULL},
        "method": calls.method(keys).name,
        "real_fluid": stated.get("real_fluid", True),
    }
