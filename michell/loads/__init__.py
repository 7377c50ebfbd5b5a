"""Lift, drag and their moments, from the thin-ship pressure on every body."""

from michell.loads.loads import loads_beside

__all__ = ["loads_beside"]
