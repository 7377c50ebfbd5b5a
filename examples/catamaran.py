"""The wave resistance of a 40 m catamaran, and how much of it comes from the hulls' interference."""

import numpy as np

import michell

demihull = michell.shapes.wigley(length=40, beam=3, draft=2)
catamaran = michell.Vessel.catamaran(demihull, spacing=10)
knots = np.arange(10, 32, 2)

waves = michell.wave_resistance(catamaran, knots * michell.KNOT, michell.Water.sea(15))

# The diagonal of the components holds the wave resistance that each hull would have alone.
apart = np.trace(waves.components, axis1=-2, axis2=-1)
interference = waves.resistance / apart - 1

print("Wigley catamaran: length 40 m, demihull beam 3 m, draft 2 m, spacing 10 m\n")
print("Speed, knots   Froude   Wave resistance, kN   Interference")
for row in zip(knots, waves.froude, waves.resistance / 1000, interference, strict=True):
    print("{:12.1f} {:8.3f} {:21.2f} {:+14.1%}".format(*row))
