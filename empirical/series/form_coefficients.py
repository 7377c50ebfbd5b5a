"""What form suits a ship between displacement and planing speeds (Kanifolskyi & Konotopets 2014)."""

import math
from dataclasses import dataclass

import numpy as np

from empirical.checks import checked_dimensions, checked_size, range_findings, within
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import Record, as_water, issue_warnings, positive_number, unwarned, warns
from michell.geometry import hulls_of
from michell.shapes import round_bilge

_VOLUME_FROUDE_RANGE = (1.0, 3.0)
_SCATTER = 0.08  # The paper's scatter of C_B. We also use it as the range of a value for which the paper has none.
_ENTRANCE_DEG = (10.0, 14.0)

# The paper gives neither of these. B/T is the middle of the SSPA series, and the LCBs to try are shares of the length.
_BEAM_TO_DRAFT = 3.5
_BUOYANCY_CENTRES = (-0.05, -0.04, -0.03, -0.02, -0.01)

#: The fields of `FormAdvice` and `michell.Hydrostatics` that are compared, their names in words, and their ranges.
COMPARED = (
    ("block_coefficient", "block coefficient", "block_range"),
    ("prismatic_coefficient", "prismatic coefficient", "prismatic_range"),
    ("waterplane_coefficient", "waterplane coefficient", "waterplane_range"),
    ("entrance_half_angle_deg", "half-angle of entrance", "entrance_range_deg"),
)


@dataclass(frozen=True, eq=False)
class FormAdvice(Record):
    """The length and form coefficients that suit a displacement and a design speed.

    Attributes
    ----------
    speed
        The design speed, m/s.
    volume
        The displaced volume, m³.
    volume_froude
        The Froude number on the volume, U/√(g∇^⅓).
    length
        The waterline length of a typical ship, m, from Fn = 0.29 Fn∇ + 0.11.
    block_coefficient, prismatic_coefficient, waterplane_coefficient
        The C_B, C_P and C_W to aim at.
    entrance_half_angle_deg
        The half-angle of entrance to aim at, degrees.
    midship_coefficient, vertical_prismatic_coefficient
        The coefficients that follow from those: C_B/C_P and C_B/C_W.
    block_range, prismatic_range, waterplane_range
        The least and the greatest advised value of each coefficient.
    entrance_range_deg
        The least and the greatest advised half-angle of entrance, degrees.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    speed: float
    volume: float
    volume_froude: float
    length: float
    block_coefficient: float
    prismatic_coefficient: float
    waterplane_coefficient: float
    entrance_half_angle_deg: float
    midship_coefficient: float
    vertical_prismatic_coefficient: float
    block_range: tuple[float, float]
    prismatic_range: tuple[float, float]
    waterplane_range: tuple[float, float]
    entrance_range_deg: tuple[float, float]
    warnings: tuple[Finding, ...]


@dataclass(frozen=True, eq=False)
class FormCheck(Record):
    """How a hull's form compares with the form that is advised for its volume and speed.

    Attributes
    ----------
    advice
        The advised form.
    departures
        A sentence for each quantity that lies outside its advised range. These are not raised as warnings.
    warnings
        The findings that were also raised as `RangeWarning`: that the advice does not hold at this speed.
    """

    advice: FormAdvice
    departures: tuple[Finding, ...]
    warnings: tuple[Finding, ...]


@warns
def form_advice(speed: float, *, volume: float, water: Water | None = None) -> FormAdvice:
    """Advise on the length and form coefficients of a fast monohull (Kanifolskyi & Konotopets 2014).

    The advice holds for 1 ≤ Fn∇ ≤ 3. Outside that range, it is the advice for the nearer end, with a warning.

    Parameters
    ----------
    speed
        The design speed, m/s.
    volume
        The displaced volume, m³.
    water
        The water, of which only the gravity matters.

    Returns
    -------
    FormAdvice
        The length in m, and the coefficients to aim at, with their ranges.

    Examples
    --------
    >>> round(form_advice(15, volume=1000).block_coefficient, 2)
    0.43
    """
    water = as_water(water)
    speed, volume = positive_number("speed", speed), checked_size("volume", volume, 3)
    volume_froude = speed / math.sqrt(water.gravity * math.cbrt(volume))
    findings = range_findings("The form advice", "the volume Froude number", volume_froude, _VOLUME_FROUDE_RANGE)
    nearest = float(np.clip(volume_froude, *_VOLUME_FROUDE_RANGE))
    if nearest <= 2:  # The paper's rules (1) and (4) do not meet here.
        block, prismatic_range, waterplane_range = 0.58 - 0.1 * nearest, (0.62, 0.65), _around(0.82)
    else:
        block, prismatic_range, waterplane_range = 0.41, (0.60, 0.66), (0.72, 0.82)
    prismatic, waterplane = sum(prismatic_range) / 2, sum(waterplane_range) / 2
    return FormAdvice(
        speed=speed,
        volume=volume,
        volume_froude=volume_froude,
        length=math.cbrt(volume) * (nearest / (0.29 * nearest + 0.11)) ** 2,
        block_coefficient=block,
        prismatic_coefficient=prismatic,
        waterplane_coefficient=waterplane,
        entrance_half_angle_deg=sum(_ENTRANCE_DEG) / 2,
        midship_coefficient=block / prismatic,
        vertical_prismatic_coefficient=block / waterplane,
        block_range=_around(block),
        prismatic_range=prismatic_range,
        waterplane_range=waterplane_range,
        entrance_range_deg=_ENTRANCE_DEG,
        warnings=tuple(findings),
    )


@warns
def check_form(hull: Hull | Vessel, speed: float, water: Water | None = None) -> FormCheck:
    """Compare a hull's form coefficients with those that `form_advice` gives for its volume and a design speed.

    Parameters
    ----------
    hull
        One hull that pierces the surface.
    speed
        The design speed, m/s.
    water
        The water, of which only the gravity matters.

    Returns
    -------
    FormCheck
        The advice, and a sentence for each quantity that lies outside its advised range.

    Examples
    --------
    >>> check_form(first_hull(15, volume=1000), 15).departures
    ()
    """
    body, *others = hulls_of(hull)
    if others or not body.hydrostatics.waterplane_area:
        found = f"has {len(others) + 1} bodies" if others else "is under water"
        raise InputError(f"The vessel {found}, but the form advice is for one hull that pierces the surface.")
    advice = unwarned(form_advice)(speed, volume=body.hydrostatics.volume, water=water)
    departures = []
    for field, words, range_field in COMPARED:
        value, (least, most) = getattr(body.hydrostatics, field), getattr(advice, range_field)
        if not within(value, (least, most)):
            template = "The {quantity} is {value:.3g}, and {least:.3g} to {most:.3g} is advised."
            departures.append(
                Finding("form-not-advised", template, quantity=words, value=value, least=least, most=most)
            )
    return FormCheck(advice, tuple(departures), advice.warnings)


def first_hull(
    speed: float,
    *,
    volume: float,
    water: Water | None = None,
    length: float | None = None,
    beam: float | None = None,
    draft: float | None = None,
) -> Hull:
    """Make a round-bilge hull that has a given volume, and follows `form_advice` for a design speed.

    Dimensions that are given are kept. The others are chosen to give the advised block coefficient, with the advised
    length and a beam of 3.5 drafts where those are still free.

    Parameters
    ----------
    speed
        The design speed, m/s.
    volume
        The displaced volume, m³.
    water
        The water, of which only the gravity matters.
    length, beam, draft
        Any main dimensions that are already fixed, at the waterline, m.

    Returns
    -------
    Hull
        A hull of `michell.shapes.round_bilge`.

    Examples
    --------
    >>> round(first_hull(15, volume=1000).hydrostatics.length)
    76
    """
    advice = unwarned(form_advice)(speed, volume=volume, water=water)
    length, beam, draft, volume = checked_dimensions(*_dimensions(advice, length, beam, draft), volume)

    def shaped(centre: float) -> Hull:
        return round_bilge(
            length,
            beam,
            draft,
            block_coefficient=volume / (length * beam * draft),
            prismatic_coefficient=advice.prismatic_coefficient,
            buoyancy_centre=centre,
        )

    # The entrance widens as the volume moves forward.
    angles = [shaped(centre).hydrostatics.entrance_half_angle_deg or 0.0 for centre in _BUOYANCY_CENTRES]
    hull = shaped(float(np.interp(advice.entrance_half_angle_deg, angles, _BUOYANCY_CENTRES)))
    issue_warnings(advice.warnings)
    return hull


def _around(value: float) -> tuple[float, float]:
    return value - _SCATTER, value + _SCATTER


def _dimensions(
    advice: FormAdvice, length: float | None, beam: float | None, draft: float | None
) -> tuple[float, float, float]:
    length, beam, draft = (
        None if size is None else checked_size(name, size)
        for name, size in (("length", length), ("beam", beam), ("draft", draft))
    )
    box = advice.volume / advice.block_coefficient
    length = length or (box / (beam * draft) if beam and draft else advice.length)
    beam = beam or (box / (length * draft) if draft else math.sqrt(_BEAM_TO_DRAFT * box / length))
    return length, beam, draft or box / (length * beam)
