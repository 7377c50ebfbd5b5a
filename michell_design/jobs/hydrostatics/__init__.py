"""Hydrostatics at rest, and the lines plan."""
