"""Hold the regression of Solomentsev & Gofman (2013) against the computed motions of SWATHs like their ship.

    python benchmarks/swath_scale.py [--panels]

It prints the `added_resistance_scale` that the paper's equation (1) implies, the scales that `sea_response` implies,
and how far the regression's relative motion and slams are from the computed ones. ``docs/speed-loss.md`` quotes them.
"""

import argparse
import dataclasses
import math
from typing import NamedTuple

import numpy as np

import michell
import seakeeping
from michell.base import unwarned
from seakeeping.motions.model import MotionModel
from seakeeping.seaway.statistics import components_of
from seakeeping.swath.method import TABLE_FROUDE, TABLE_HEIGHTS
from seakeeping.swath.spectrum import H3_PER_SIGNIFICANT

# These four are all that the paper gives of its ship.
VOLUME, LENGTH, STRUT_LENGTH, SPEED = 2520.0, 56.7, 54.3, 15 * michell.KNOT
CLEARANCE, SPACING = 3.5, 22.0
WATER = michell.Water(density=1025, gravity=9.81)
UNSCALED = seakeeping.SpeedLossMethod(added_resistance_scale=1)


class Ship(NamedTuple):
    """What the paper leaves out, in m and m². The struts are as thick as makes up the volume."""

    radius: float = 2.6
    axis_depth: float = 5.0
    fin_area: float = 16.0  # Of each stabiliser. A canard has a quarter of it.
    centre_of_mass_z: float = 0.0

    def vessel(self):
        def with_struts(beam):
            return michell.shapes.swath(
                length=LENGTH,
                diameter=2 * self.radius,
                draft=self.axis_depth + self.radius,
                spacing=SPACING,
                strut_length=STRUT_LENGTH,
                strut_beam=beam,
            )

        thin, thick = (with_struts(beam).hydrostatics.volume for beam in (1.0, 2.0))
        return with_struts(1 + (VOLUME - thin) / (thick - thin))

    def fins(self):
        places = ((self.fin_area, -0.35 * LENGTH), (self.fin_area / 4, 0.35 * LENGTH))
        return [
            seakeeping.Fin(area=area, aspect_ratio=3, x=x, z=-self.axis_depth, count=2) for area, x in places if area
        ]

    def particulars(self, speed):
        return unwarned(seakeeping.swath_particulars)(
            self.vessel(), speed, WATER, clearance=CLEARANCE, centre_of_mass_z=self.centre_of_mass_z
        )

    def response(self, speed, h3, method="strip"):
        """Return the statistics in the paper's sea, which is a default `Sea`, or None if the ship is unstable."""
        try:
            return unwarned(seakeeping.sea_response)(
                self.vessel(),
                speed,
                seakeeping.Sea(h3 / H3_PER_SIGNIFICANT),
                WATER,
                method=method,
                centre_of_mass=(None, self.centre_of_mass_z),
                fins=self.fins(),
            )
        except michell.InputError as error:
            if error.finding.code != "unstable":
                raise
            return None


FAMILY = {
    "middle": Ship(),
    "slim pontoons, thick struts": Ship(radius=2.5, axis_depth=5.1),
    "stout pontoons, thin struts": Ship(radius=2.7, axis_depth=4.9),
    "shallow": Ship(axis_depth=4.4),
    "deep": Ship(radius=2.5, axis_depth=5.7),
    "no fins": Ship(fin_area=0),
    "small fins": Ship(fin_area=8),
    "large fins": Ship(fin_area=24),
    "low centre of mass": Ship(centre_of_mass_z=-1.5),
    "high centre of mass": Ship(centre_of_mass_z=1.5),
}
TABLE_SPEEDS = np.multiply(TABLE_FROUDE, math.sqrt(WATER.gravity * LENGTH))
TABLE_H3 = np.multiply(TABLE_HEIGHTS, LENGTH * H3_PER_SIGNIFICANT / 10)


def unscaled(particulars, h3):
    """Return the regression's added resistance at a scale of 1, N."""
    return unwarned(seakeeping.swath_speed_loss)(particulars, h3=h3, water=WATER, method=UNSCALED).added_by_waves


def quick_scales(particulars):
    """Return the scales at which the natural loss is that of equation (1), in seas that it holds for."""
    h3 = np.arange(2.0, 7.0)
    loss = 1 - seakeeping.quick_speed_loss(particulars, h3=h3).swath
    added = loss * (particulars.resistance_exponent + 1) * particulars.effective_power / particulars.speed
    return added / unscaled(particulars, h3)


def computed_scales(ship):
    """Return the scale that gives the computed added resistance in each cell of the table, masked where unstable."""
    scales = np.ma.masked_all((len(TABLE_SPEEDS), len(TABLE_H3)))
    for row, speed in enumerate(TABLE_SPEEDS):
        responses = [ship.response(speed, h3) for h3 in TABLE_H3]
        if all(responses):
            scales[row] = [each.added_resistance for each in responses] / unscaled(ship.particulars(speed), TABLE_H3)
    return scales


def potential_share(ship, h3):
    """Return the share of the added resistance at the paper's speed that is not from viscous forces and fins."""
    sea = seakeeping.Sea(h3 / H3_PER_SIGNIFICANT)
    model = MotionModel(ship.vessel(), WATER, centre_of_mass=(None, ship.centre_of_mass_z), fins=ship.fins())
    components = components_of([sea], LENGTH, WATER.gravity, 0.02)
    met = model.meet(components.at(SPEED, WATER.gravity))
    displacements, whole = model.motions(met, sea.significant_height / 2)
    energies = components.energies[0]
    return energies @ (met.forces.added_resistance(displacements) + met.reflection) / (energies @ whole)


def side_by_side(ship, h3):
    """Return the added resistance, the bow's relative motion and its slams, as (regression, computed) rows.

    Both count every wave that reaches the regression's running clearance, so only the motions differ.
    """
    if not (response := ship.response(SPEED, h3)):
        return None
    particulars = ship.particulars(SPEED)
    added = seakeeping.SpeedLossMethod().added_resistance_scale * unscaled(particulars, h3)
    paper = unwarned(seakeeping.swath_slamming)(particulars, SPEED, h3=h3, water=WATER)
    motion, velocity = response.points[-1].relative_motion, response.points[-1].relative_velocity
    rate = 3600 / math.tau * velocity / motion * math.exp(-0.5 * ((CLEARANCE - paper.steady_rise) / motion) ** 2)
    return (added / 1e3, response.added_resistance / 1e3), (paper.motion, motion), (paper.rate, rate)


def spread(values, digits):
    least, median, most = np.percentile(np.ma.compressed(values), (0, 50, 100))
    return f"{median:.{digits}f} ({least:.{digits}f} to {most:.{digits}f})"


def print_scales():
    print("The scale that equation (1) implies at 15 knots, for h3 of 2 to 6 m: median (range)")
    middle = FAMILY["middle"].particulars(SPEED)
    for power in (1.5e6, 2e6, 3e6):
        assumed = dataclasses.replace(middle, effective_power=power, resistance_exponent=3.25)
        print(f"  {'an assumed power':28} {power / 1e3:5.0f} kW  {spread(quick_scales(assumed), 4)}")
    for name, ship in FAMILY.items():
        particulars = ship.particulars(SPEED)
        print(f"  {name:28} {particulars.effective_power / 1e3:5.0f} kW  {spread(quick_scales(particulars), 4)}")

    print("The scale that the computed added resistance implies, by strips")
    scales = np.ma.stack([computed_scales(ship) for ship in FAMILY.values()])
    for name, own in zip(FAMILY, scales, strict=True):
        print(f"  {name:28} {own.count():3} cells  {spread(own, 4)}")
    for row, froude in enumerate(TABLE_FROUDE):
        print(f"  {f'Froude number {froude}':28} {scales[:, row].count():3} cells  {spread(scales[:, row], 4)}")
    for column, h3 in enumerate(TABLE_H3):
        print(f"  {f'h3 = {h3:.1f} m':28} {scales[..., column].count():3} cells  {spread(scales[..., column], 4)}")
    print(f"  {'all':28} {scales.count():3} cells  {spread(scales, 4)}")
    shares = [potential_share(ship, 6.0) for ship in FAMILY.values()]
    print(f"The potential flow's share of it, at 15 knots and h3 = 6 m: {spread(shares, 2)}")


def print_side_by_side():
    print("At 15 knots: the regression, the computed value, and the first over the second")
    names = ("added resistance, kN", "RMS relative motion at the bow, m", "slams an hour")
    for h3 in (4.0, 6.0, 8.0):
        found = np.array([each for ship in FAMILY.values() if (each := side_by_side(ship, h3))])
        for name, (paper, computed) in zip(names, found.transpose(1, 2, 0), strict=True):
            cells = (spread(each, 2) for each in (paper, computed, paper / computed))
            print(f"  h3 = {h3:g} m, {len(found)} ships, {name}:", *cells, sep="  ")


def print_panels():
    print("By strips and by panels at 15 knots")
    for name, h3 in (("middle", 4.0), ("middle", 8.0), ("small fins", 6.0)):
        both = [FAMILY[name].response(SPEED, h3, method) for method in ("strip", "panel")]
        forces = " and ".join(f"{each.added_resistance / 1e3:.1f}" for each in both)
        motions = " and ".join(f"{each.points[-1].relative_motion:.2f}" for each in both)
        print(f"  {name}, h3 = {h3:g} m: {forces} kN, {motions} m at the bow")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--panels", action="store_true", help="also compute three cases by panels, in about a minute")
    with_panels = parser.parse_args().panels
    print_scales()
    print_side_by_side()
    if with_panels:
        print_panels()
