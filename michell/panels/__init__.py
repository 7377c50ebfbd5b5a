"""The flow round the real hull, by a Rankine panel method (Dawson 1977) with raised panels (Raven 1996).

These parts know nothing of the condition on the free surface, so any flow can use them:

- `sources`: flat panels of constant sources, their images, and the velocities that they induce.
- `mesh`: the panels on the hulls.
- `patch` and `differences`: the panels on the surface, and the derivatives along it.
- `influence`: the influence matrices of a mesh and a patch, the double-body flow, and the linear solver.

`steady` adds the steady flow's equations and its forces, and `slow` the limit of low speed in shallow water.
In all of these, lengths are divided by the vessel's length, and velocities by its speed.
`flow` and `field` hold the public call and its results, in SI units.

`oscillating` gives the forces in regular waves. Its panels are in `wave_layout`, its equations in `wave_equations`, and
its added resistance in `far_field`. There the unit of velocity is √(gL).
"""

from michell.panels.oscillating import panel_forces, panel_shares

__all__ = ["panel_forces", "panel_shares"]
