"""Compute the vessels of a comparison in the same seas."""

import copy
import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from michell import Finding, InputError
from michell.base import Floats
from michell_design.cases.building import within
from michell_design.cases.case import Case, with_keys
from michell_design.cases.seaway import Seaway, worst_for_people
from michell_design.jobs.compare.result import SeaComparison
from michell_design.jobs.compare.sources import LETTERS, Source
from seakeeping import Limits, Sea

MAX_SEAS = 100
_ON_THE_CASE_LIMITS = ("no-comfort-limits", "preset-without-point")


class Weather(NamedTuple):
    """The seas that all vessels meet, and any limits that replace each case's own."""

    seas: tuple[Sea, ...]
    limits: Limits | None = None


class InSeas(NamedTuple):
    """A comparison in some seas, with each vessel's limits and the findings."""

    result: SeaComparison
    limits: tuple[Limits, ...]
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]


def checked_weather(sea: Sea | Iterable[Sea], limits: Limits | None = None) -> Weather:
    """Refuse what are no seas or limits, or too many seas."""
    seas = tuple(itertools.islice(sea, MAX_SEAS + 1)) if isinstance(sea, Iterable) else (sea,)
    if not all(isinstance(each, Sea) for each in seas):
        raise InputError(f"sea is {sea!r:.60}, but must be a seakeeping.Sea or a list of them.")
    if not 0 < len(seas) <= MAX_SEAS:
        raise InputError(f"A comparison takes from 1 to {MAX_SEAS} seas.")
    if not isinstance(limits, Limits | None):
        raise InputError(f"limits is {limits!r:.60}, but must be a seakeeping.Limits.")
    return Weather(seas, limits)


def in_seas(sources: Sequence[Source], speeds: Floats, weather: Weather, mass: float | None) -> InSeas:
    """Find what each vessel holds on the power of one calm-water speed. With a `mass` in kg, all are loaded to it."""
    if len(speeds) > 1:
        template = "In a sea, vessels are compared at one speed in calm water, but there are {count}. Give one."
        raise InputError(Finding("several-speeds-in-sea", template, count=len(speeds)))
    rows, limits, warnings = [], [], []
    noted: dict[Finding, list[str]] = {}
    for letter, case in zip(LETTERS, sources, strict=False):
        if not isinstance(case, Case):
            raise InputError(f"{letter} ({case.name}) is a towing test, which has no motions in a sea. Leave it out.")
        with within(f"{letter} ({case.name})"):
            seaway = Seaway(with_keys(case, attitude={"mass": mass}) if mass else case)
            seaway.limits = weather.limits or seaway.limits
            held = seaway.sustained(weather.seas, speed=speeds.item())
            of_people = copy.copy(seaway)  # People need no running attitude.
            of_people.points = tuple(point for point in seaway.points if point.kind == "people")
            unslowed = np.transpose([worst_for_people(of_people.response(sea, speeds.item())) for sea in weather.seas])
        rows.append((held.natural_speed, held.speed, held.limit, *unslowed, *worst_for_people(held.response)))
        limits.append(seaway.limits)
        for note in held.notes:
            if not (weather.limits and note.code in _ON_THE_CASE_LIMITS):
                noted.setdefault(note, []).append(letter)
        warnings += [f"{letter}: " + warning for warning in held.warnings]
    notes = [f"{', '.join(letters)}: " + note for note, letters in noted.items()]
    if len({(each.vertical_acceleration, each.sickness_incidence) for each in limits}) > 1:
        text = "The vessels' limits on acceleration or sickness differ. To hold all to the same, give `limits`."
        notes.insert(0, Finding("limits-differ", text))
    result = SeaComparison(weather.seas, *map(np.array, zip(*rows, strict=True)))
    return InSeas(result, tuple(limits), tuple(notes), tuple(warnings))
