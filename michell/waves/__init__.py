"""The thin-ship flow: a vessel's sources, the integral over wave angles, and the range in which it holds."""

from michell.waves.boundary_layer import BoundaryLayer, share_of_waves_left

__all__ = ["BoundaryLayer", "share_of_waves_left"]
