"""Calibrate to a towing test of a 60 m patrol vessel at 1:20, and predict ships of other beams from it.

The test points are made up for this example. Read your own with empirical.read_towing_test.
"""

import empirical
import michell
import seakeeping

SPEEDS = [1.4, 1.6, 1.8, 2.0, 2.2, 2.4, 2.6, 2.8, 3.0]  # m/s
MEASURED = [5.9, 8.1, 10.5, 13.6, 18.1, 24.0, 29.9, 35.0, 39.4]  # N


def hull(beam, scale=1):
    """Return a hull of the parent's length and displacement."""
    return michell.shapes.round_bilge(length=60 / scale, beam=beam / scale, draft=2.6 * 8 / beam / scale)


# The model as it was towed: smooth, in the tank's water, and free to sink and trim.
predicted = seakeeping.running_attitude(hull(8, scale=20), SPEEDS, michell.Water.fresh(18), correlation_allowance=0)
found = empirical.calibrate(predicted, MEASURED)
print(f"RMS error at the test points: before {found.error_before:.1%}, after {found.error_after:.1%}")

print("Resistance of the ship at 24 knots")
print("Beam, m   Before, kN  +/-   After, kN  +/-")
for beam in (7.2, 7.6, 8.0, 8.4, 8.8):
    runs = [seakeeping.running_attitude(hull(beam), 24 * michell.KNOT, calibration=each) for each in (None, found)]
    print(f"{beam:7.1f}", *(f"{run.resistance / 1000:11.1f} {run.uncertainty / run.resistance:4.0%}" for run in runs))
