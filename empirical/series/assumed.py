"""A likely form for a ship of which only the main dimensions are known."""

from dataclasses import replace

from empirical.checks import checked_dimensions
from empirical.series import holtrop
from empirical.series.form import Form
from empirical.series.round_bilge import chosen_wetted_area
from michell import Finding, InputError

_FULLEST_FAST_HULL = 0.55  # A block coefficient. Above it, a merchant ship is assumed.
# C_P, LCB and the transom of `michell.shapes.round_bilge`.
_FAST_HULL = 0.65, -0.04, 0.3
_FLATTEST = 20  # Beam over draft. No series goes past it, and far past it Holtrop's area is negative.
_FLOTATION_ASTERN = 0.025  # How far the LCF lies aft of the LCB, in lengths. It is typical of the towed hulls.


def assumed(
    length: float,
    beam: float,
    draft: float,
    volume: float,
    *,
    prismatic_coefficient: float | None = None,
    buoyancy_centre: float | None = None,
    transom_ratio: float | None = None,
    wetted_area: float | str | None = None,
) -> Form:
    """Assume the coefficients that are not given: those of a fast round-bilge hull, or of a full merchant ship.

    The merchant ship's C_M and LCB, and every C_WP, follow the rules in Schneekluth & Bertram (1998).
    The wetted area is Anosov's for a hull with a transom, and otherwise Holtrop's.
    """
    length, beam, draft, volume = checked_dimensions(length, beam, draft, volume)
    block = volume / (length * beam * draft)
    prismatic, centre, transom = _FAST_HULL
    if block > _FULLEST_FAST_HULL:
        prismatic = block * (1 + max(1 - block, 0) ** 3.5)
        centre, transom = 0.194 * prismatic - 0.135, 0.0
    prismatic = _chosen("prismatic_coefficient", prismatic_coefficient, prismatic, (max(block, 0.4), 1.0))
    centre = _chosen("buoyancy_centre", buoyancy_centre, centre, (-0.2, 0.2))
    transom = _chosen("transom_ratio", transom_ratio, transom, (0.0, 1.0))
    form = Form(
        length=length,
        beam=beam,
        draft=draft,
        volume=volume,
        wetted_area=0.0,
        midship=block / prismatic,
        waterplane=min(0.18 + 0.86 * prismatic, 1.0),
        buoyancy_centre=centre,
        flotation_centre=centre - _FLOTATION_ASTERN,
        entrance_deg=0.0,
        transom_area=transom * volume / (prismatic * length),
    )
    area, _ = chosen_wetted_area("anosov" if wetted_area is None else wetted_area, length, beam / draft, volume)
    if wetted_area is None and not transom and beam / draft <= _FLATTEST:
        area = holtrop.wetted_area(form)
    return replace(form, wetted_area=area, entrance_deg=holtrop.entrance_deg(form))


def _chosen(name: str, given: float | None, default: float, limits: tuple[float, float]) -> float:
    if given is None:
        return default
    if not limits[0] <= given <= limits[1]:
        template = "`" + name + "` is {given:g}, but for this hull must be from {least:.3g} to {most:g}."
        raise InputError(Finding("impossible-form", template, given=given, least=limits[0], most=limits[1]))
    return given
