"""Hulls from a few dimensions. Each is centred on x = 0, with its bow towards +x."""

from michell.shapes.bilge import round_bilge
from michell.shapes.chine import hard_chine
from michell.shapes.revolution import body_of_revolution, pontoon, spheroid
from michell.shapes.thin import strut, wigley
from michell.shapes.twin import swath

__all__ = ["body_of_revolution", "hard_chine", "pontoon", "round_bilge", "spheroid", "strut", "swath", "wigley"]
